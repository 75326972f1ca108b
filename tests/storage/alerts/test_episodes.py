from datetime import date

import pytest

from mobile_api.enrolment import add_caregiver, enrol_patient
from scoring.errors import InputError
from storage.alerts.attention import attention_of
from storage.alerts.inbox import acknowledge, snooze
from storage.events.people import GRANTS, CareUnlinked
from storage.log import EventLog
from tests.support.care_circle import Circle, Clock


@pytest.fixture
def circle(tmp_path):
    with EventLog(tmp_path, Clock()) as log:
        yield Circle(log)


@pytest.fixture
def alert_id(circle):
    alert_id = circle.weaken()
    assert circle.heard() == ["first raised", "patient raised"]
    return alert_id


def heard_after(circle, **time):
    circle.wait(**time)
    return circle.heard()


def remove(circle, account_id):
    circle.happen(CareUnlinked(patient_id=circle.patient, account_id=account_id))


def withdraw_grant(circle, account_id):
    add_caregiver(
        circle.log, circle.patient, "C", email="c@example.org", grants=(), account_id=account_id
    )


def test_unanswered_it_goes_to_the_next_caregiver_and_then_the_clinician(circle, alert_id):
    assert heard_after(circle, hours=23.9) == []
    assert heard_after(circle, hours=0.2) == ["second escalated"]
    assert heard_after(circle, hours=23.9) == []
    assert heard_after(circle, hours=0.2) == ["clinician escalated"]
    assert heard_after(circle, days=5) == []
    assert circle.inbox(circle.clinician)[0].escalated


def test_escalation_goes_on_after_a_restart(circle, alert_id, tmp_path):
    with EventLog(tmp_path, circle.log.clock) as circle.log:
        assert heard_after(circle, hours=25) == ["second escalated"]


def test_a_caregivers_answer_stops_the_escalation(circle, alert_id):
    assert acknowledge(circle.log, circle.second, alert_id).state == "acknowledged"
    acknowledge(circle.log, circle.first, alert_id)
    assert heard_after(circle, days=5) == []
    assert circle.inbox(circle.clinician)[0].acknowledged_by == "Second"
    assert circle.inbox(circle.patient)[0].state == "new"


def test_the_patients_answer_does_not(circle, alert_id):
    assert acknowledge(circle.log, circle.patient, alert_id).state == "acknowledged"
    assert circle.inbox(circle.first)[0].state == "new"
    assert heard_after(circle, days=1) == ["second escalated"]


def test_the_all_clear_goes_to_those_who_were_told_and_ends_the_escalation(circle, alert_id):
    circle.recover()
    assert heard_after(circle, days=5) == ["first all-clear", "patient all-clear"]
    (alert,) = circle.inbox(circle.first)
    assert (alert.state, alert.advice) == ("ended", "Screening no longer points to weak muscles.")


def test_a_snooze_holds_the_alert_then_reminds_and_then_escalates(circle, alert_id):
    assert snooze(circle.log, circle.first, alert_id, 72).state == "snoozed"
    assert circle.inbox(circle.second)[0].state == "new"
    assert heard_after(circle, hours=71) == []
    assert heard_after(circle, hours=1) == ["first reminder"]
    assert heard_after(circle, hours=23) == []
    assert heard_after(circle, hours=1) == ["second escalated"]


def test_snoozing_one_kind_mutes_no_other(circle, alert_id):
    snooze(circle.log, circle.first, alert_id, 72)
    circle.score(fatigue=90)
    assert circle.heard() == ["first raised", "patient raised"]
    states = [(alert.kind, alert.state) for alert in circle.inbox(circle.first)]
    assert states == [("fatigue", "new"), ("stage", "snoozed")]
    assert heard_after(circle, hours=4) == ["second escalated"]


def test_a_new_episode_passes_over_one_who_snoozed_its_kind(circle, alert_id):
    snooze(circle.log, circle.first, alert_id, 72)
    circle.recover()
    circle.weaken()
    assert circle.heard() == ["patient all-clear", "patient raised", "second raised"]
    assert heard_after(circle, days=1) == ["clinician escalated"]


def test_the_patients_snooze_holds_up_nobody(circle, alert_id):
    snooze(circle.log, circle.patient, alert_id, 72)
    assert heard_after(circle, days=1) == ["second escalated"]


def test_a_snooze_lasts_a_week_at_most_and_can_be_lifted(circle, alert_id):
    with pytest.raises(InputError, match="from 0 to 168"):
        snooze(circle.log, circle.first, alert_id, 168.1)
    snooze(circle.log, circle.first, alert_id, 168)
    assert snooze(circle.log, circle.first, alert_id, 0).state == "new"


@pytest.mark.parametrize("cut_off", [remove, withdraw_grant])
def test_a_caregiver_who_was_cut_off_gets_nothing_more(circle, alert_id, cut_off):
    snooze(circle.log, circle.first, alert_id, 72)
    cut_off(circle, circle.first)
    cut_off(circle, circle.second)
    assert circle.inbox(circle.first) == []
    assert acknowledge(circle.log, circle.first, alert_id) is None
    assert snooze(circle.log, circle.first, alert_id, 1) is None
    assert heard_after(circle, days=1) == ["clinician escalated"]
    assert heard_after(circle, days=3) == []
    circle.recover()
    assert circle.heard() == ["clinician all-clear", "patient all-clear"]


def test_with_no_caregiver_the_clinician_is_told_at_once(circle):
    remove(circle, circle.first)
    remove(circle, circle.second)
    circle.weaken()
    assert circle.heard() == ["clinician raised", "patient raised"]


def test_a_caregiver_granted_alerts_alone_sees_no_figures(circle):
    other = add_caregiver(circle.log, circle.patient, "Other", grants=["alerts"])
    circle.score(fatigue=90)
    assert circle.inbox(circle.first)[0].detail == "Fatigue reached 90 of 100."
    assert [(one.detail, one.recording_id) for one in circle.inbox(other)] == [("", None)]


def test_another_patient_sees_and_answers_nothing(circle, alert_id):
    stranger = enrol_patient(circle.log, "Simulated stranger", date(1950, 1, 1))
    assert circle.inbox(stranger) == []
    assert acknowledge(circle.log, stranger, alert_id) is None


def test_attention_falls_as_an_alert_is_answered_and_ends(circle, alert_id):
    def attention(grants=GRANTS):
        return attention_of(circle.log.db, {circle.patient: grants})[circle.patient]

    new = attention()
    assert (attention(["alerts"]).stage, attention(["screening"]).open_alerts) == (None, ())
    assert attention(["results"]).priority == 0
    acknowledge(circle.log, circle.first, alert_id)
    answered = attention()
    circle.recover()
    assert new.priority > answered.priority > attention().priority == 0
    assert (new.reasons, new.unacknowledged) == (("Probable sarcopenia",), 1)
    assert (attention().reasons, attention().stage) == ((), "none")


def test_erasure_leaves_what_a_rebuild_gives(circle, alert_id):
    def rows():
        tables = [table for one in circle.log.projections for table in one.tables]
        return {name: circle.log.db.execute(f"SELECT * FROM {name}").fetchall() for name in tables}

    snooze(circle.log, circle.first, alert_id, 1)
    circle.log.erase(circle.patient)
    erased = rows()
    assert circle.patient not in repr(erased)
    circle.log.rebuild()
    assert rows() == erased
    assert heard_after(circle, days=30) == []
