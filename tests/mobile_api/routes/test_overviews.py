from datetime import UTC, date, datetime

import pytest

from mobile_api.enrolment import add_caregiver, enrol_patient, register_clinician
from mobile_api.routes.patients import whole_years
from tests.support.api_records import SARC_F, add_alert, add_probe, add_test

WEEK_S = 7 * 86_400
PARTS = {
    "results": {"latest", "history", "trend", "next_test_at"},
    "screening": {"staging"},
    "alerts": {"alerts"},
    "live": {"probes", "in_progress"},
}
GLANCED = {
    "results": {"latest"},
    "screening": {"stage", "attention"},
    "alerts": {"open_alerts", "unacknowledged", "attention"},
    "live": set(),
}


async def fill_record(clinic):
    for weeks, years in ((3, 70), (2, 71), (1, 72)):
        await clinic.do(add_test, clinic.patient.id, years, clinic.clock() - weeks * WEEK_S)
    await clinic.do(add_alert, clinic.patient.id)
    await clinic.do(add_probe, clinic.patient.id)
    await clinic.patient.ok("POST", f"{clinic.path}/screenings", SARC_F)
    await clinic.patient.ok("POST", f"{clinic.path}/recordings", {"protocol": "cyclic"})


async def names(client, **query):
    return [one["name"] for one in (await client.get("patients", **query))["patients"]]


async def test_home_shows_the_latest_result_and_the_trend(clinic):
    await fill_record(clinic)
    home = await clinic.patient.get(f"{clinic.path}/home")
    assert home["latest"]["result"]["scores"]["mfa"]["years"] == 72
    assert [test["mfa_years"] for test in home["history"]] == [70, 71, 72]
    assert home["trend"]["baseline"]["years"] == pytest.approx(71, abs=0.1)
    assert home["next_test_at"] == pytest.approx(clinic.clock(), abs=600)
    assert home["in_progress"]["protocol"] == "cyclic"


@pytest.mark.parametrize("grant", PARTS)
async def test_a_caregiver_sees_only_what_was_granted(clinic, grant):
    await fill_record(clinic)
    caregiver = await clinic.add_caregiver("Limited", grants=[grant])
    home = await caregiver.get(f"{clinic.path}/home")
    assert {part for part, shown in home.items() if shown} == {"patient", *PARTS[grant]}
    assert home["patient"]["email"] is None
    (glance,) = (await caregiver.get("patients"))["patients"]
    always = {"id", "name", "age_years", "grants"}
    assert {part for part, shown in glance.items() if shown} == always | GLANCED[grant]
    assert bool(await caregiver.get("alerts")) == (grant == "alerts")


async def test_the_list_puts_those_who_need_attention_first(clinic):
    answered, _, staged, alerted = [await clinic.add_patient(name) for name in "BAXY"]
    await staged.ok("POST", f"patients/{staged.id}/screenings", SARC_F)
    await clinic.do(add_alert, alerted.id)
    alert_id = await clinic.do(add_alert, answered.id)
    await clinic.clinician.ok("POST", f"patients/{answered.id}/alerts/{alert_id}/acknowledge")
    assert (await names(clinic.clinician))[:4] == ["Y", "B", "X", "A"]
    page = await clinic.clinician.get("patients", limit=2, offset=1)
    assert (page["total"], [one["name"] for one in page["patients"]]) == (5, ["B", "X"])


async def test_the_list_holds_nobody_elses_patients(clinic):
    colleague = await clinic.do(register_clinician, "Colleague", "colleague@example.org")
    theirs = await clinic.add_patient("Theirs", clinician_id=colleague)
    await clinic.do(add_alert, theirs.id)
    await clinic.do(add_caregiver, theirs.id, "Their caregiver")
    for client in (clinic.clinician, clinic.caregiver):
        assert await names(client, q="Theirs") == []
        assert await client.get("alerts") == []


async def test_search_ignores_case_accents_and_the_order_of_words(clinic):
    await clinic.add_patient("Tést Größe")
    assert await names(clinic.clinician, q="GROSS tes") == ["Tést Größe"]
    assert await names(clinic.clinician, q="%") == []


async def test_a_patient_of_unknown_age_is_shown_without_one(clinic):
    patient_id = await clinic.do(enrol_patient, "Ageless", None, clinician_id=clinic.clinician.id)
    home = await clinic.clinician.get(f"patients/{patient_id}/home")
    assert (home["patient"]["birth_date"], home["patient"]["age_years"]) == (None, None)
    assert await names(clinic.clinician, q="ageless") == ["Ageless"]


@pytest.mark.parametrize(("day", "years"), [(16, 79), (17, 80)])
def test_age_goes_up_on_the_birthday(day, years):
    assert whole_years(date(1944, 5, 17), datetime(2024, 5, day, tzinfo=UTC).timestamp()) == years
