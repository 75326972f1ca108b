import pytest

from myoclock.demo_clinic import seed_clinic
from scoring.analysis import analyze
from storage.alerts.inbox import inbox
from storage.alerts.trend import trend_of
from storage.projections.alerts import alerts_of
from storage.projections.people import all_patients
from storage.reading import iter_events, last_position
from storage.store import Store
from streams.alerts import ALERT_INPUTS, decide_alerts, review_alerts
from twin import run


@pytest.fixture
async def store(tmp_path):
    async with Store(tmp_path) as store:
        yield store


def catch_up(log):
    decide_alerts(log, list(iter_events(log.db, types=ALERT_INPUTS)))
    review_alerts(log)


async def test_each_patient_has_the_alerts_of_their_course_and_no_others(store):
    clinic = await seed_clinic(store)
    found = {}
    for patient in clinic.patients:
        alerts = await store.query(alerts_of, patient.id)
        trend = await store.query(trend_of, patient.id)
        assert len(trend.points) >= 18
        found[patient.course] = trend.status, {(one.kind, one.ending) for one in alerts}
    assert found == {
        "stable": ("steady", set()),
        "declining": ("declined", {("decline", None), ("stage", None)}),
        "recovering": ("steady", {("decline", "all-clear"), ("stage", "all-clear")}),
    }
    alerts = await store.query(inbox, clinic.caregiver_id, store.clock())
    assert [alert.kind for alert in alerts if alert.state == "new"] == ["decline"]
    patients = await store.query(all_patients)
    assert all(one.simulated and one.name.startswith("Simulated") for one in patients)


async def test_neither_the_agent_nor_a_second_start_adds_anything(store):
    clinic = await seed_clinic(store)
    position = await store.query(last_position)
    await store.transact(catch_up)
    assert await seed_clinic(store) == clinic
    assert await store.query(last_position) == position


async def test_an_erased_patient_stays_erased(store):
    erased, *others = (await seed_clinic(store)).patients
    await store.erase(erased.id)
    assert list((await seed_clinic(store)).patients) == others


async def test_a_test_taken_today_continues_the_history(store):
    """If this fails, run `python -m myoclock.demo_clinic.regenerate`."""
    for patient in (await seed_clinic(store)).patients:
        today = analyze(run(patient.next_trial()).recording, "sit-to-stand").scores.mfa
        last = patient.history.results[-1].scores.mfa
        assert (today.model, today.montage) == (last.model, last.montage)
        assert today.years == pytest.approx(last.years, abs=4 * last.retest_sd_years)
