"""Whatever the commands and their order, rebuilt projections equal the live ones."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from mobile_api import enrolment
from mobile_api.access import sessions
from mobile_api.access.joining import redeem
from scoring.clinical.chair import FiveRise
from scoring.errors import InputError
from storage import enrolment as probes
from storage.alerts import inbox
from storage.alerts.trend import restart_baseline
from storage.events.base import new_id
from storage.events.calibration import CalibrationRecorded
from storage.events.people import PatientCorrected
from storage.events.probes import ProbeStatusChanged
from storage.events.recordings import (
    RecordingRequested,
    RecordingScored,
    SamplesReceived,
    ScoringRefused,
)
from storage.log import EventLog
from storage.projections.people import all_patients, care_team, get_account
from storage.reading import consumer_position, read_events
from storage.screening import record_screening, restage
from streams.alert_feed import CONSUMER, handle_batch
from streams.alerts import ALERT_INPUTS, review_alerts
from streams.live_streams import LiveStreams, Run
from tests.support.care_circle import Clock, result
from tests.support.frames import bursts, frames_of

PICK = st.integers(0, 5)
SAMPLES = bursts(1)


def picked(items, pick):
    return items[pick % len(items)]


def tables(log):
    names = [name for projection in log.projections for name in projection.tables]
    return {name: sorted(map(repr, log.db.execute(f"SELECT * FROM {name}"))) for name in names}


class Clinic(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = TemporaryDirectory()
        self.log = EventLog(Path(self.folder.name), Clock())
        self.log.db.execute("PRAGMA synchronous = OFF")
        self.clinician = enrolment.register_clinician(self.log, "Clinician", "c@example.org")
        self.probes = [probes.enrol_probe(self.log).probe_id for _ in range(2)]
        self.callers, self.recordings = [], []

    def teardown(self):
        try:
            self.rebuild()
        finally:
            self.log.close()
            self.folder.cleanup()

    def patient(self, pick):
        return picked(all_patients(self.log.db), pick).id

    def member(self, pick, other):
        patient_id = self.patient(pick)
        team = [link.account_id for link in care_team(self.log.db, patient_id)]
        return picked([*team, patient_id], other)

    def decide(self):
        after = consumer_position(self.log.db, CONSUMER)
        if batch := read_events(self.log.db, after=after, types=ALERT_INPUTS):
            with self.log.transaction():
                handle_batch(self.log, batch)

    @rule()
    def rebuild(self):
        live = tables(self.log)
        self.log.rebuild()
        assert tables(self.log) == live

    @initialize()
    def open(self):
        self.enrol()
        self.add_caregiver(0, shared=None)

    @rule()
    def enrol(self):
        details = {"email": "p@example.org", "sex": "male", "clinician_id": self.clinician}
        enrolment.enrol_patient(self.log, "Patient", date(1950, 1, 1), **details)

    @rule(pick=PICK)
    def correct(self, pick):
        details = {"name": "Renamed", "birth_date": date(1951, 2, 2), "sex": None, "email": None}
        self.log.append([PatientCorrected(patient_id=self.patient(pick), **details)])
        restage(self.log, self.patient(pick), None)

    @rule(pick=PICK)
    def erase(self, pick):
        erased = self.patient(pick)
        self.enrol()
        self.log.erase(erased)

    @rule(pick=PICK, shared=st.none() | PICK)
    def add_caregiver(self, pick, shared):
        known = None if shared is None else get_account(self.log.db, self.member(shared, 0))
        account_id = known.id if known and known.role == "caregiver" else None
        enrolment.add_caregiver(
            self.log, self.patient(pick), "Carer", email="k@example.org", account_id=account_id
        )

    @rule(pick=PICK, other=PICK)
    def end_care(self, pick, other):
        if (account_id := self.member(pick, other)) != self.patient(pick):
            enrolment.end_care(self.log, self.patient(pick), account_id)

    @rule(pick=PICK, other=PICK, used=st.booleans())
    def invite(self, pick, other, used):
        token = enrolment.invite(self.log, self.member(pick, other))
        if used:
            self.callers.append(redeem(self.log, token, new_id(), None))

    @rule(pick=PICK, how=st.sampled_from([sessions.extend_session, sessions.end_session, None]))
    def tend_session(self, pick, how):
        if self.callers and how:
            how(self.log, picked(self.callers, pick))
        elif self.callers:
            sessions.revoke_sessions(self.log, picked(self.callers, pick).account)

    @rule(pick=PICK, other=PICK)
    def pair(self, pick, other):
        with suppress(InputError):
            probes.unpair_probe(self.log, picked(self.probes, other))
            probes.pair_probe(self.log, picked(self.probes, other), self.patient(pick))

    @rule(pick=PICK, how=st.sampled_from([probes.revoke_probe, probes.replace_credential]))
    def tend_probe(self, pick, how):
        how(self.log, picked(self.probes, pick))

    @rule(pick=PICK, battery_pct=st.sampled_from([3, 90]))
    def report_battery(self, pick, battery_pct):
        probe_id = picked(self.probes, pick)
        status = ProbeStatusChanged(probe_id=probe_id, online=True, battery_pct=battery_pct)
        self.log.append([status])
        self.decide()

    @rule(pick=PICK, purpose=st.sampled_from(["test", "calibration"]), frames=st.integers(0, 4))
    def record(self, pick, purpose, frames):
        ids = {"patient_id": self.patient(pick), "recording_id": new_id()}
        asked = {"probe_ids": ("probe",), "muscles": ("",), "protocol": "cyclic"}
        events = [RecordingRequested(**ids, **asked, purpose=purpose), *frames_of(SAMPLES, **ids)]
        live = LiveStreams()
        for logged in self.log.append(events[: frames + 1]):
            if isinstance(frame := logged.event, SamplesReceived):
                self.log.append(
                    live.take(Run(0, events[1], [(frame.first_sample, frame.stored())]))
                )
        self.recordings.append(ids)

    @rule(pick=PICK, frames=st.integers(0, 4), years=st.sampled_from([None, 50, 80]))
    def settle(self, pick, frames, years):
        if self.recordings:
            ids = picked(self.recordings, pick) | {"frames": frames}
            scored = RecordingScored(**ids, result=result(years, fatigue=years))
            refused = (
                ScoringRefused(**ids, reason="none"),
                CalibrationRecorded(**ids, reason="none"),
            )
            self.log.append([scored] if years else refused)
            self.decide()

    @rule(pick=PICK, seconds=st.sampled_from([10, 20]))
    def screen(self, pick, seconds):
        who = {"entered_by": self.clinician, "age_years": 77, "sex": "male"}
        record_screening(self.log, self.patient(pick), FiveRise(seconds=seconds), **who)
        self.decide()

    @rule(hours=st.sampled_from([1, 50, 1000]))
    def wait(self, hours):
        self.log.clock.now += 3600 * hours
        review_alerts(self.log)

    @rule(pick=PICK, other=PICK, hours=st.sampled_from([None, 0, 24]))
    def answer_alerts(self, pick, other, hours):
        account_id = self.member(pick, other)
        for alert in inbox.inbox(self.log.db, account_id, self.log.clock())[:1]:
            if hours is None:
                inbox.acknowledge(self.log, account_id, alert.id)
            else:
                inbox.snooze(self.log, account_id, alert.id, hours)

    @rule(pick=PICK)
    def restart_baseline(self, pick):
        restart_baseline(self.log, self.patient(pick), self.clinician)


TestClinic = Clinic.TestCase
TestClinic.settings = settings(max_examples=40, stateful_step_count=40)
