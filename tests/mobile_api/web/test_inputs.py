import json
import logging

import pytest
from yarl import URL

from mobile_api.routes import home
from mobile_api.table import ROUTES
from tests.support.api_household import Household

JSON = {"Content-Type": "application/json"}
DETAILS = {"name": "N", "birth_date": "1950-01-01"}
AWKWARD = [
    *("NaN", "-Infinity", "1e999", "9" * 400, "-1", "true", "null", "[[]]", '{"\\ud800": 1}'),
    *('"\\ud800"', '"a\\u0000b"', '""', '"NaN"', f'"{"x" * 5000}"'),
]


async def test_each_bad_field_is_named(clinic):
    body = {"name": " ", "birth_date": "1950-02-30", "sex": "f", "email": "at home", "age": 1}
    answer = await clinic.clinician.call("POST", "patients", body)
    assert (answer.status, answer.fields) == (422, set(body))
    assert "name@example.org" in answer.json["fields"]["email"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("birth_date", "2999-01-01"),
        ("birth_date", "1800-01-01"),
        ("birth_date", 0),
        ("name", "Two\nlines"),
        ("name", "\ud800"),
        ("name", "N\x00"),
        ("email", "a@example.org\nBcc: b@example.org"),
        ("email", "a@example.org, b@example.org"),
    ],
)
async def test_a_detail_that_cannot_be_right_is_refused(clinic, field, value):
    answer = await clinic.clinician.call("POST", "patients", DETAILS | {field: value})
    assert (answer.status, answer.fields) == (422, {field})


async def test_a_name_stays_as_it_was_typed(clinic):
    name = "<b>O'Brien</b>; -- مهر\u200cنوش 李"
    made = await clinic.clinician.ok("POST", "patients", DETAILS | {"name": name, "email": ""})
    shown = await clinic.clinician.get(f"patients/{made['id']}")
    assert (shown["name"], shown["email"]) == (name, None)


async def test_a_nested_field_is_named_by_its_path(clinic):
    spell = {"days": 1, "minutes": 20}
    body = {"kind": "ipaq-short", "vigorous": spell | {"days": 8}, "moderate": spell}
    answer = await clinic.patient.call("POST", f"{clinic.path}/screenings", body)
    assert answer.fields == {"vigorous.days", "walking"}
    assert (await clinic.patient.call("POST", f"{clinic.path}/screenings", {})).fields == {"kind"}


async def test_a_body_that_is_not_json_is_refused(clinic):
    async def status(data, headers=JSON):
        return (await clinic.clinician.call("POST", "patients", data=data, headers=headers)).status

    for broken in (b"", b"{", b"\xff\xfe\xfd", b"[" * 30_000, b"9" * 5000):
        assert await status(broken) == 400
    assert await status(b"[]") == 422
    assert await status(b" " * 100_000) == 413
    assert await status(json.dumps(DETAILS), {"Content-Type": "text/plain"}) == 415


def with_each_value_spoiled(value):
    """JSON texts of `value`, each with one part replaced by something awkward."""
    yield from AWKWARD
    if isinstance(value, dict):
        for key, inner in value.items():
            frame = json.dumps(value | {key: "?hole?"})
            yield from (frame.replace('"?hole?"', text) for text in with_each_value_spoiled(inner))


@pytest.mark.parametrize("route", [r for r in ROUTES if r.body], ids=lambda r: r.handler.__name__)
async def test_no_awkward_value_breaks_a_route(clinic, route):
    house = await clinic.do(Household)
    role = "clinician" if "clinician" in route.rule.roles else "patient"
    device = clinic.device(Authorization=f"Bearer {house.tokens[role]}", **JSON)
    for text in with_each_value_spoiled(house.request(route.handler.__name__)["json"]):
        answer = await device.call(route.method, house.path(route.path, role), data=text)
        assert answer.status < 500, text[:200]
        assert answer.status != 422 or answer.fields, text[:200]
    assert (await device.call("GET", f"patients/{house.ids['patient_id']}/home")).status == 200


@pytest.mark.parametrize("text", ["%00", "%ED%A0%80", "%FF", "9" * 30, "nan", "-1"])
async def test_no_awkward_address_breaks_the_server(clinic, text):
    for path in ("patients/{}", "patients?q={}", "patients?limit={}", "patients?offset={}"):
        url = URL(f"/api/v1/{path.format(text)}", encoded=True)
        async with clinic.clinician.session.get(url) as response:
            assert response.status in ((200, 422) if "q=" in path else (404, 422))


async def test_an_unknown_path_or_method_is_answered_in_json(clinic):
    assert (await clinic.patient.call("GET", "nothing")).json["message"] == "Not Found."
    wrong = await clinic.patient.call("PATCH", clinic.path)
    assert (wrong.status, wrong.headers["Allow"]) == (405, "DELETE,GET,PUT")


async def test_a_failure_is_logged_without_its_text(clinic, monkeypatch, caplog):
    def fail(*args):
        raise ValueError("private " + "matter")

    monkeypatch.setattr(home, "staging_of", fail)
    with caplog.at_level(logging.ERROR):
        answer = await clinic.patient.call("GET", f"{clinic.path}/home")
    assert answer.status == 500
    assert "ValueError at" in caplog.text
    assert "private matter" not in caplog.text + answer.content.decode()
