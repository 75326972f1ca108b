import ssl

import aiohttp
import pytest

from mobile_api.config import ApiConfig
from mobile_api.enrolment import invite
from mobile_api.server import running_api
from scoring.errors import InputError
from tests.support.api import adapters, running_clinic
from tests.support.certificates import write_certificates


async def test_a_change_by_cookie_needs_that_sessions_csrf_token(clinic):
    phone, body = clinic.device(), {"email": "new@example.org"}
    await phone.join(await clinic.do(invite, clinic.patient.id))
    right = phone.session.headers.pop("X-CSRF-Token")
    anothers = (await clinic.caregiver.get("me"))["csrf_token"]
    for headers in ({}, {"X-CSRF-Token": anothers}, {"X-CSRF-Token": "é"}):
        assert (await phone.call("PUT", "me/email", body, headers=headers)).status == 403
    assert (await phone.get("me"))["email"] != body["email"]
    await phone.ok("PUT", "me/email", body, headers={"X-CSRF-Token": right})
    assert (await phone.get("me"))["email"] == body["email"]


async def test_scripts_and_other_sites_get_no_cookie(clinic):
    joined = await clinic.device().join(await clinic.do(invite, clinic.patient.id))
    cookies = joined.headers.getall("Set-Cookie")
    assert len(cookies) == 2
    assert all("HttpOnly" in one and "SameSite=Strict" in one for one in cookies)


async def test_every_answer_carries_the_content_policy_and_no_record_is_cached(clinic):
    for path in ("/", "/nothing", "me", f"{clinic.path}/export/scores.csv"):
        headers = (await clinic.patient.call("GET", path)).headers
        assert headers["Content-Security-Policy"].startswith("default-src 'self';")
        assert "unsafe" not in headers["Content-Security-Policy"]
        assert headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Cache-Control"] == ("no-cache" if path == "/" else "no-store")
        assert "Access-Control-Allow-Origin" not in headers


async def test_the_app_is_served_and_revalidated(clinic):
    phone = clinic.device()
    files = (await phone.get("/app-files.json"))["files"]
    assert {"/", "/service-worker.js", "/manifest.webmanifest"} <= set(files)
    worker = await phone.call("GET", "/service-worker.js")
    assert worker.headers["Content-Type"].startswith("text/javascript")
    known = {"If-None-Match": worker.headers["ETag"]}
    assert (await phone.call("GET", "/service-worker.js", headers=known)).status == 304
    assert (await phone.call("GET", "/", headers=known)).content.lower().startswith(b"<!doctype")


async def test_https_makes_cookies_secure(tmp_path):
    authority, cert, key = write_certificates(tmp_path)
    trusting = ssl.create_default_context(cafile=authority)
    async with running_clinic(tmp_path / "data", tls_cert=cert, tls_key=key) as clinic:
        phone, token = clinic.device(), await clinic.do(invite, clinic.patient.id)
        joined = await phone.call("POST", "join", {"token": token}, ssl=trusting)
        assert clinic.url.startswith("https://127.0.0.1:")
        assert "max-age" in joined.headers["Strict-Transport-Security"]
        cookies = joined.headers.getall("Set-Cookie")
        assert all(one.startswith("__Host-") and "Secure" in one for one in cookies)
        assert (await phone.call("GET", "me", ssl=trusting)).status == 200
        with pytest.raises(aiohttp.ClientConnectorCertificateError):
            await phone.get("me")


async def test_a_server_that_cannot_start_says_why(clinic, tmp_path):
    causes = {
        "already in use": ApiConfig(port=int(clinic.url.rpartition(":")[2])),
        "TLS certificate": ApiConfig(tls_cert=tmp_path / "absent.pem"),
    }
    for cause, config in causes.items():
        with pytest.raises(InputError, match=cause):
            await running_api(clinic.store, config, adapters(clinic.store)).__aenter__()


async def test_links_name_the_public_address(tmp_path):
    async with running_clinic(tmp_path, public_url="https://clinic.example.org/") as clinic:
        invitation = await clinic.patient.ok("POST", "me/invitation")
    assert invitation["url"].startswith("https://clinic.example.org/#/join/")
    assert invitation["qr"][0].startswith("11111110")
    assert {len(row) for row in invitation["qr"]} == {len(invitation["qr"])}
