import asyncio
import logging

import pytest

from mobile_api.access import passwords
from mobile_api.access.throttle import WINDOW_S
from storage.events.access import PasswordSet
from tests.support.api import CLINICIAN_EMAIL, PATIENT_NAME, running_clinic, stored_bytes

PASSWORD = "a long enough pässword"


async def give_password(clinic):
    hashed = passwords.hash_password(PASSWORD)
    await clinic.store.append([PasswordSet(account_id=clinic.clinician.id, password_hash=hashed)])


async def sign_in(device, password=PASSWORD, email=CLINICIAN_EMAIL, **more):
    return await device.call("POST", "sign-in", {"email": email, "password": password, **more})


async def test_a_clinician_signs_in_whatever_the_case_of_their_email(clinic):
    await give_password(clinic)
    desk = clinic.device()
    assert (await sign_in(desk, email=f" {CLINICIAN_EMAIL.upper()} ")).status == 200
    assert (await desk.get("me"))["role"] == "clinician"


async def test_an_accent_may_be_composed_either_way(clinic):
    await give_password(clinic)
    assert (await sign_in(clinic.device(), PASSWORD.replace("ä", "a\u0308"))).status == 200


async def test_a_wrong_password_and_an_unknown_email_look_alike(clinic):
    await give_password(clinic)
    wrong = await sign_in(clinic.device(), "something else")
    unknown = await sign_in(clinic.device(), email="nobody@example.org")
    assert (wrong.status, wrong.json) == (unknown.status, unknown.json)
    assert wrong.status == 401


async def test_a_burst_of_wrong_passwords_gets_ten_tries_and_then_must_wait(clinic):
    await give_password(clinic)
    desk = clinic.device()
    answers = await asyncio.gather(*(sign_in(desk, f"wrong {n}") for n in range(15)))
    assert sorted(answer.status for answer in answers) == [401] * 10 + [429] * 5
    locked = await sign_in(desk)
    assert locked.status == 429
    assert 0 < int(locked.headers["Retry-After"]) <= WINDOW_S
    clinic.clock.ahead_s = WINDOW_S
    assert (await sign_in(desk)).status == 200


async def test_signing_in_rightly_is_never_limited(clinic):
    await give_password(clinic)
    desk = clinic.device()
    assert {(await sign_in(desk)).status for _ in range(35)} == {200}


@pytest.mark.parametrize(("behind_proxy", "last"), [(False, 429), (True, 401)])
async def test_an_address_is_limited_and_only_our_proxy_may_name_it(tmp_path, behind_proxy, last):
    async with running_clinic(tmp_path, behind_proxy=behind_proxy) as clinic:
        one = clinic.device(**{"X-Forwarded-For": "192.0.2.9, 192.0.2.1"})
        statuses = [(await sign_in(one, email=f"n{n}@example.org")).status for n in range(31)]
        assert statuses == [401] * 30 + [429]
        another = clinic.device(**{"X-Forwarded-For": "192.0.2.9, 192.0.2.2"})
        assert (await sign_in(another, email="other@example.org")).status == last


async def test_changing_the_password_needs_the_old_one_and_signs_other_devices_out(clinic):
    await give_password(clinic)
    other, new = await clinic.signed_in(clinic.clinician.id), "another long password"
    change = lambda **body: clinic.clinician.call("PUT", "me/password", body)  # noqa: E731
    assert (await change(current="wrong", new=new)).fields == {"current"}
    assert (await change(current=PASSWORD, new="too short")).fields == {"new"}
    assert (await change(current=PASSWORD, new=new)).status == 204
    assert (await other.call("GET", "me")).status == 401
    assert (await clinic.clinician.call("GET", "me")).status == 200
    assert [(await sign_in(clinic.device(), one)).status for one in (PASSWORD, new)] == [401, 200]


async def test_no_secret_is_stored_or_logged(clinic, caplog):
    caplog.set_level(logging.DEBUG)
    await give_password(clinic)
    token = (await sign_in(clinic.device(), bearer=True)).json["token"]
    desk = clinic.device(Authorization=f"Bearer {token}")
    link = (await desk.ok("POST", f"{clinic.path}/invitation"))["url"]
    joined = await clinic.device().join(link)
    cookies = [one.split(";")[0].split("=")[1] for one in joined.headers.getall("Set-Cookie")]
    probe = await desk.ok("POST", "probes", {"label": "L"})
    await desk.get("patients", q=PATIENT_NAME)
    secrets = [PASSWORD, token, link.rpartition("/")[2], *cookies, joined.json["csrf_token"]]
    stored = stored_bytes(clinic.store.data)
    for secret in (*secrets, probe["secret"], probe["pairing_code"]):
        assert secret.encode() not in stored
        assert secret not in caplog.text
    assert b"$argon2id$" in stored
    assert "sign-in answered 200" in caplog.text
    assert PATIENT_NAME.split()[0] not in caplog.text
