from mobile_api.enrolment import register_clinician
from mobile_api.routes.care_team import MAX_CAREGIVERS
from storage.projections.channels import subscriptions_of
from tests.support.api_records import add_alert
from tests.support.notifications import Browser


async def team(clinic):
    return [member["name"] for member in await clinic.patient.get(f"{clinic.path}/care-team")]


async def test_a_patient_sets_the_order_of_escalation(clinic):
    await clinic.add_caregiver("Second")
    third = await clinic.add_caregiver("Third")
    terms = {"name": "Third", "grants": ["alerts"], "rank": 1}
    moved = await clinic.patient.ok("PUT", f"{clinic.path}/caregivers/{third.id}", terms)
    assert (moved["rank"], moved["grants"]) == (1, ["alerts"])
    await clinic.caregiver.ok("PUT", "me/email", {"email": "own@example.org"})
    assert await team(clinic) == ["Third", "Test Caregiver", "Second", "Test Clinician"]
    assert (await clinic.caregiver.get("me"))["email"] == "own@example.org"


async def test_nobody_removes_a_member_who_is_not_theirs_to_remove(clinic):
    second = await clinic.add_caregiver("Second")
    for remover, removed, status in (
        (clinic.caregiver, second, 403),
        (clinic.clinician, second, 403),
        (clinic.patient, clinic.clinician, 403),
        (clinic.clinician, clinic.clinician, 409),
    ):
        answer = await remover.call("DELETE", f"{clinic.path}/care-team/{removed.id}")
        assert answer.status == status
    assert len(await team(clinic)) == 3


async def test_a_clinicians_place_cannot_be_edited_or_handed_out_as_a_caregivers(clinic):
    path = f"{clinic.path}/caregivers/{clinic.clinician.id}"
    assert (await clinic.patient.call("POST", f"{path}/invitation")).status == 404
    assert (await clinic.patient.call("PUT", path, {"name": "N", "grants": []})).status == 404


async def test_a_patient_is_handed_over_to_a_colleague(clinic):
    colleague = await clinic.signed_in(await clinic.do(register_clinician, "C", "c@example.org"))
    path = f"{clinic.path}/clinicians"
    assert (await clinic.clinician.call("POST", path, {"email": "d@example.org"})).fields == {
        "email"
    }
    await clinic.clinician.ok("POST", path, {"email": "C@example.org"})
    await clinic.clinician.ok("DELETE", f"{clinic.path}/care-team/{clinic.clinician.id}")
    assert (await clinic.clinician.call("GET", clinic.path)).status == 404
    assert (await colleague.call("GET", clinic.path)).status == 200


async def test_the_number_of_caregivers_is_limited(clinic):
    path, body = f"{clinic.path}/caregivers", {"name": "N", "grants": []}
    statuses = [
        (await clinic.patient.call("POST", path, body)).status for _ in range(MAX_CAREGIVERS)
    ]
    assert statuses == [201] * (MAX_CAREGIVERS - 1) + [409]


async def test_a_caregiver_snoozes_with_a_decimal_comma_and_acknowledges(clinic):
    path = f"{clinic.path}/alerts/{await clinic.do(add_alert, clinic.patient.id)}"
    snoozed = await clinic.caregiver.ok("POST", f"{path}/snooze", {"hours": "1,5"})
    assert 5000 < snoozed["snoozed_until"] - clinic.clock() <= 5400
    await clinic.caregiver.ok("POST", f"{path}/acknowledge")
    (alert,) = await clinic.clinician.get("alerts")
    assert (alert["state"], alert["acknowledged_by"]) == ("acknowledged", "Test Caregiver")


async def test_only_a_clinician_enters_measures_and_they_give_a_stage(clinic):
    path, measures = f"{clinic.path}/screenings", {"kind": "measures", "grip_kg": "15,5"}
    assert (await clinic.patient.call("POST", path, measures)).status == 403
    await clinic.clinician.ok("POST", path, measures)
    shown = await clinic.patient.get(path)
    assert shown["staging"]["stage"] == "probable"
    assert [one["outcome"]["values"] for one in shown["screenings"]] == [{"grip_kg": 15.5}]


async def test_push_is_turned_on_and_off_for_one_device(clinic):
    phone, tablet = clinic.caregiver, await clinic.signed_in(clinic.caregiver.id)
    for name, device in (("phone", phone), ("tablet", tablet)):
        await device.ok("PUT", "me/push", Browser(f"https://push.example.org/{name}").subscription)
    await phone.ok("DELETE", "me/push")
    left = await clinic.store.query(subscriptions_of, phone.id, clinic.clock())
    assert [one.endpoint for one in left] == ["https://push.example.org/tablet"]


async def test_a_push_address_on_this_machine_is_refused(clinic):
    own = Browser(clinic.url.replace("http", "https")).subscription
    answer = await clinic.caregiver.call("PUT", "me/push", own)
    assert (answer.status, answer.fields) == (422, {"endpoint"})


async def test_correcting_the_sex_stages_the_patient_anew(clinic):
    details = {"name": "Test Patient", "birth_date": "1950-01-01"}
    await clinic.clinician.ok("PUT", clinic.path, details | {"sex": "female"})
    path = f"{clinic.path}/screenings"
    await clinic.clinician.ok("POST", path, {"kind": "measures", "grip_kg": 20})
    await clinic.clinician.ok("PUT", clinic.path, details | {"sex": "male"})
    shown = await clinic.patient.get(path)
    assert shown["staging"]["stage"] == "probable"
    assert [one["staging"]["stage"] for one in shown["screenings"]] == ["none"]
    assert (await clinic.clinician.get("patients"))["patients"][0]["stage"] == "probable"
