import pytest

from mobile_api.enrolment import add_caregiver, enrol_patient
from scoring.alerts.decline import Reading, episodes_of
from scoring.alerts.kinds import DAY_S, WEEK_S
from scoring.clinical.chair import FiveRise
from scoring.clinical.measures import Measures
from scoring.clinical.sarc_f import SarcF
from storage.alerts.episodes import Finding, escalate, raise_alert
from storage.alerts.silence import AlertSettings, set_alert_settings
from storage.alerts.trend import restart_baseline, trend_of
from storage.enrolment import enrol_probe, pair_probe, revoke_probe, unpair_probe
from storage.events.probes import ProbeStatusChanged
from storage.events.recordings import FeaturesComputed, Layout, RecordingRequested, StreamStarted
from storage.log import EventLog
from storage.projections.alerts import alerts_of
from storage.reading import iter_events, last_position
from storage.screening import restage
from streams.alerts import ALERT_INPUTS, decide_alerts, review_alerts
from tests.support.care_circle import START, Circle, Clock

BASELINE = (70, 71, 69, 70)


@pytest.fixture
def circle(tmp_path):
    """After any test, neither replaying its events nor rebuilding may do anything again."""
    with EventLog(tmp_path, Clock()) as log:
        circle = Circle(log)
        yield circle
        review_alerts(log)
        position, alerts = last_position(log.db), alerts_of(log.db, circle.patient)
        log.rebuild()
        decide_alerts(log, list(iter_events(log.db, types=ALERT_INPUTS)))
        review_alerts(log)
        assert (last_position(log.db), alerts_of(log.db, circle.patient)) == (position, alerts)


def begin(circle, recording_id, purpose="test"):
    ids = {"patient_id": circle.patient, "recording_id": recording_id}
    circle.happen(
        RecordingRequested(**ids, probe_ids=("p",), muscles=(), protocol="cyclic", purpose=purpose)
    )


def run_live(circle, recording_id, scores, first_index=0):
    ids = {"patient_id": circle.patient, "recording_id": recording_id, "probe_id": "p"}
    fixed = dict.fromkeys(("start_s", "end_s", "rms", "arv", "mnf_hz", "mdf_hz", "contractions"), 1)
    fixed |= {"unit": "uV", "quality": (), "active": True, "trace": (), "payload": b""}
    windows = enumerate(scores, first_index)
    circle.happen(*(FeaturesComputed(**ids, **fixed, index=n, fatigue=f) for n, f in windows))


def paired_probe(circle):
    probe_id = enrol_probe(circle.log).probe_id
    pair_probe(circle.log, probe_id, circle.patient)
    return probe_id


def report_battery(circle, probe_id, *levels):
    for level in levels:
        circle.wait(hours=1)
        circle.happen(ProbeStatusChanged(probe_id=probe_id, online=True, battery_pct=level))


class TestDecline:
    def test_it_alerts_once_when_confirmed_and_ends_with_an_all_clear(self, circle):
        circle.weekly(*BASELINE, 85)
        assert circle.alerts() == []
        circle.weekly(85)
        assert circle.heard() == ["first raised", "patient raised"]
        assert "about 15 years above" in circle.inbox(circle.first)[0].detail
        circle.weekly(88, None, 70, 90, 70, 70)
        assert circle.alerts() == [("decline", "open")]
        circle.weekly(70)
        assert circle.alerts() == [("decline", "all-clear")]

    def test_the_log_gives_the_episodes_that_the_study_counts(self, circle):
        ages = (*BASELINE, 84, 80, 77, 71, 69, 70, 72, 90, 70, 70, 70, 70, 79, 81, 83)
        circle.weekly(*ages)
        readings = [Reading(START + n * WEEK_S, years, 3) for n, years in enumerate(ages, 1)]
        episodes = [(one.raised_at, one.ended_at) for one in episodes_of(readings)]
        logged = [(one.raised_at, one.ended_at) for one in alerts_of(circle.log.db, circle.patient)]
        assert len(episodes) == 2
        assert logged == episodes

    @pytest.mark.parametrize("change", [{"model": "m2"}, {"montage": "bipolar"}])
    def test_another_model_or_montage_is_not_compared(self, circle, change):
        circle.weekly(*BASELINE)
        circle.weekly(90, 90, **change)
        assert circle.alerts() == []
        trend = trend_of(circle.log.db, circle.patient)
        assert (trend.status, len(trend.points), trend.baseline) == ("building", 2, None)

    def test_a_new_montage_gives_no_all_clear_but_can_show_a_further_decline(self, circle):
        circle.weekly(*BASELINE, 85, 85)
        circle.weekly(85, 85, 85, 85, montage="bipolar")
        assert circle.alerts() == [("decline", "open")]
        circle.weekly(99, 99, 99, montage="bipolar")
        assert circle.alerts() == [("decline", "lapsed"), ("decline", "open")]

    def test_superseding_scores_never_alert_twice(self, circle):
        *_, last = circle.weekly(*BASELINE, 85, 85)
        for frames, years in enumerate((86, 60, 86), 1):
            circle.wait(hours=1)
            circle.score(years, recording_id=last, frames=frames)
        assert circle.alerts() == [("decline", "open")]

    def test_a_superseding_score_does_not_confirm_the_one_that_it_replaces(self, circle):
        *_, last = circle.weekly(*BASELINE, 85)
        circle.wait(days=1)
        circle.score(85, recording_id=last, frames=1)
        assert circle.alerts() == []

    def test_rescoring_raises_nothing_and_the_episode_goes_on_under_the_new_model(self, circle):
        ages = (*BASELINE, 85, 85)
        for recording_id, years in zip(circle.weekly(*ages), ages, strict=True):
            circle.score(years - 5, recording_id=recording_id, rescored_with="m2", model="m2")
        circle.weekly(80, model="m2")
        assert circle.alerts() == [("decline", "open")]
        circle.weekly(65, 65, 65, model="m2")
        assert circle.alerts() == [("decline", "all-clear")]

    def test_only_tests_count(self, circle):
        circle.weekly(*BASELINE)
        for purpose in ("calibration", "contact-check"):
            circle.wait(days=1)
            begin(circle, purpose, purpose)
            run_live(circle, purpose, [99] * 9)
            circle.score(95, recording_id=purpose, fatigue=99)
        assert circle.alerts() == []

    def test_a_new_baseline_closes_the_episode_and_allows_another(self, circle):
        circle.weekly(*BASELINE, 80, 80)
        circle.wait(hours=1)
        restart_baseline(circle.log, circle.patient, circle.clinician)
        circle.weekly(80, 80, 80, 80)
        assert circle.alerts() == [("decline", "lapsed")]
        assert trend_of(circle.log.db, circle.patient).baseline.years == 80
        circle.weekly(92, 92)
        assert circle.alerts() == [("decline", "lapsed"), ("decline", "open")]


class TestStage:
    def test_only_a_worse_stage_alerts_again(self, circle):
        circle.screen(FiveRise(seconds=12))
        assert circle.alerts() == []
        circle.weaken()
        circle.weaken()
        assert circle.alerts() == [("stage", "open")]
        for gait_speed_m_s in (0.5, 1.0, 0.5):
            circle.screen(Measures(asm_kg=12, gait_speed_m_s=gait_speed_m_s))
        assert circle.alerts() == [("stage", "lapsed"), ("stage", "open")]
        assert circle.inbox(circle.first)[0].detail.startswith("Severe sarcopenia")

    def test_hovering_at_the_cut_off_is_one_episode(self, circle):
        for seconds in (15.1, 14.9, 15.1, 14.9):
            circle.screen(FiveRise(seconds=seconds))
        circle.screen(SarcF(lifting=0, walking=0, rising=0, stairs=0, falls=0))
        assert circle.alerts() == [("stage", "open")]
        circle.screen(FiveRise(seconds=14.9))
        assert circle.alerts() == [("stage", "all-clear")]

    def test_a_positive_sarc_f_alerts_until_strength_proves_normal(self, circle):
        circle.screen(SarcF(lifting=1, walking=1, rising=1, stairs=1, falls=0))
        assert circle.alerts() == [("stage", "open")]
        circle.screen(Measures(grip_kg=25))
        assert circle.alerts() == [("stage", "all-clear")]


class TestFatigue:
    def test_it_alerts_during_the_exercise_and_not_again_at_its_end(self, circle):
        begin(circle, "r")
        run_live(circle, "r", [None, 20, 90, 30, 75, 75, 75, 75])
        assert circle.alerts() == []
        run_live(circle, "r", [75, 80, 90], first_index=8)
        assert circle.alerts() == [("fatigue", "open")]
        circle.score(recording_id="r", fatigue=90)
        circle.score(recording_id="r", fatigue=10, frames=1)
        assert circle.alerts() == [("fatigue", "open")]

    def test_an_easier_exercise_gives_the_all_clear(self, circle):
        for fatigue in (80, 90, 40):
            circle.score(fatigue=fatigue)
            circle.wait(hours=1)
        assert circle.alerts() == [("fatigue", "open")]
        circle.score(fatigue=20)
        circle.wait(hours=1)
        circle.score(fatigue=80)
        assert circle.alerts() == [("fatigue", "all-clear"), ("fatigue", "open")]

    def test_it_lapses_after_two_days_of_rest(self, circle):
        for _ in range(4):
            last = circle.score(fatigue=80)
            circle.wait(days=1)
        assert circle.alerts() == [("fatigue", "open")]
        circle.wait(days=1, hours=1)
        circle.score(recording_id=last, fatigue=85, frames=1)
        assert circle.alerts() == [("fatigue", "lapsed")]

    def test_an_old_file_uploaded_today_raises_nothing(self, circle):
        paired_probe(circle)
        started = StreamStarted(
            patient_id=circle.patient,
            recording_id="old",
            probe_id="upload",
            protocol="sustained",
            layout=Layout(rate_hz=1000, unit="uV", names=("a",)),
            recorded_at=START - 30 * DAY_S,
        )
        circle.happen(started)
        circle.score(recording_id="old", fatigue=95, faulty=4, frames=1)
        assert circle.alerts() == []


class TestSilence:
    def test_it_is_on_by_default_and_any_test_or_screening_ends_it(self, circle):
        circle.wait(days=14)
        assert circle.alerts() == []
        circle.wait(hours=1)
        circle.wait(days=60)
        assert circle.alerts() == [("silence", "open")]
        circle.score(None)
        circle.wait(days=15)
        circle.screen(FiveRise(seconds=10))
        assert circle.alerts() == [("silence", "all-clear")] * 2

    def test_a_test_that_was_only_asked_for_does_not_count(self, circle):
        circle.wait(days=10)
        begin(circle, "never-started")
        circle.wait(days=5)
        assert circle.alerts() == [("silence", "open")]

    def test_its_limit_can_be_changed_or_turned_off(self, circle):
        circle.wait(days=4)
        for days, alerts in ((3, ["open"]), (None, ["lapsed"]), (2, ["lapsed", "open"])):
            set_alert_settings(circle.log, circle.patient, AlertSettings(silence_days=days))
            circle.happen()
            assert [ending for _, ending in circle.alerts()] == alerts


class TestDevices:
    def test_a_low_battery_is_told_once_and_to_the_patient_alone(self, circle):
        probe_id = paired_probe(circle)
        report_battery(circle, probe_id, 50, 15, 16, None, 14, 3)
        circle.wait(days=5)
        assert circle.heard() == ["patient raised"]
        assert circle.inbox(circle.first) == circle.inbox(circle.clinician) == []
        report_battery(circle, probe_id, 80, 10)
        assert circle.alerts() == [("battery", "all-clear"), ("battery", "open")]

    @pytest.mark.parametrize("remove", [unpair_probe, revoke_probe])
    def test_a_battery_alert_goes_with_its_probe(self, circle, remove):
        probe_id = paired_probe(circle)
        report_battery(circle, probe_id, 5)
        remove(circle.log, probe_id)
        circle.happen()
        assert circle.alerts() == [("battery", "lapsed")]

    def test_poor_contact_is_told_once_and_to_the_patient_alone(self, circle):
        paired_probe(circle)
        circle.weekly(None, None, faulty=2)
        assert circle.heard() == ["patient raised"]
        circle.weekly(70)
        assert circle.alerts() == [("contact", "all-clear")]


def test_a_corrected_sex_raises_a_stage_alert_and_its_undoing_closes_it(circle):
    circle.screen(Measures(grip_kg=20))
    for sex, alerts in (("male", [("stage", "open")]), ("female", [("stage", "lapsed")])):
        restage(circle.log, circle.patient, sex)
        circle.happen()
        assert circle.alerts() == alerts


def test_one_patients_fault_holds_up_no_other_escalation(circle, monkeypatch, caplog):
    other = enrol_patient(circle.log, "Another simulated patient", None)
    for name in ("First", "Second"):
        add_caregiver(circle.log, other, name)
    raise_alert(circle.log, Finding(other, "stage", "cause", "", "probable"))
    circle.weaken()
    circle.heard()

    def escalate_or_fail(log, alert):
        escalate(log, alert)
        if alert.patient_id == other:
            raise ZeroDivisionError

    monkeypatch.setattr("streams.alerts.escalate", escalate_or_fail)
    circle.wait(hours=25)
    assert circle.heard() == ["second escalated"]
    assert "ZeroDivisionError" in caplog.text
