from storage.store import StoreUnavailable
from tests.support.api_records import add_alert


async def looks(clinic):
    rows = await clinic.patient.get(f"{clinic.path}/accesses")
    return [(row["name"], row["part"]) for row in rows]


async def test_a_patient_sees_who_looked_once_an_hour_and_not_themself(clinic):
    clinic.clock.ahead_s = 3600 - clinic.clock() % 3600
    for client in (clinic.patient, clinic.caregiver, clinic.caregiver):
        await client.get(f"{clinic.path}/recordings")
    assert await looks(clinic) == [("Test Caregiver", "results")]
    clinic.clock.ahead_s += 3600
    await clinic.caregiver.get(f"{clinic.path}/recordings")
    await clinic.patient.ok("DELETE", f"{clinic.path}/care-team/{clinic.caregiver.id}")
    assert await looks(clinic) == [("Test Caregiver", "results")] * 2


async def test_a_list_or_an_inbox_counts_as_a_look_at_those_in_it(clinic):
    await clinic.clinician.get("patients", q="somebody else")
    await clinic.caregiver.get("alerts")
    assert await looks(clinic) == []
    await clinic.do(add_alert, clinic.patient.id)
    await clinic.clinician.get("patients")
    await clinic.caregiver.get("alerts")
    assert await looks(clinic) == [("Test Caregiver", "alerts"), ("Test Clinician", "overview")]


async def test_a_look_that_cannot_be_noted_is_refused(clinic, monkeypatch):
    async def full_disk(work):
        raise StoreUnavailable

    monkeypatch.setattr(clinic.store, "transact", full_disk)
    assert (await clinic.clinician.call("GET", f"{clinic.path}/home")).status == 503
    assert (await clinic.patient.call("GET", f"{clinic.path}/home")).status == 200
    monkeypatch.undo()
    await clinic.clinician.get(f"{clinic.path}/home")
    assert await looks(clinic) == [("Test Clinician", "overview")]
