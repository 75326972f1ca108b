"""Putting the simulated clinic in a store, dated back from today, through the real alert rules."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import TYPE_CHECKING

from mobile_api.enrolment import add_caregiver, assign_clinician
from myoclock.demo_clinic.cast import CAST, Character, Course
from myoclock.demo_clinic.history import History, read_histories
from scoring.alerts.decline import YEAR_S
from scoring.alerts.kinds import DAY_S, HOUR_S, WEEK_S
from scoring.clinical.measures import Measures
from scoring.result import Result
from storage.alerts.audience import derived_id
from storage.alerts.inbox import acknowledge, inbox
from storage.events.base import new_id
from storage.events.people import ClinicianRegistered, PatientEnrolled
from storage.events.recordings import RecordingScored
from storage.log import EventLog
from storage.projections.people import get_patient
from storage.reading import last_position, read_events
from storage.screening import record_screening
from storage.store import Store
from streams.alerts import decide_alerts

if TYPE_CHECKING:
    from twin import Trial

CLINICIAN_ID = derived_id("Simulated clinician")
CAREGIVER_ID = derived_id("Simulated caregiver")
# Long enough ago for a test in the demo to be a new visit, and too lately for an escalation.
LAST_TEST_AGO_S = 16 * HOUR_S


@dataclass(frozen=True)
class DemoPatient:
    character: Character = field(repr=False)
    history: History = field(repr=False)

    @property
    def id(self) -> str:
        return derived_id(self.name)

    @property
    def name(self) -> str:
        return self.character.name

    @property
    def course(self) -> Course:
        return self.character.course

    def next_trial(self, number: int = 0, protocol: str = "sit-to-stand") -> "Trial":
        """This patient's twin as it is today. Each `number` is another sitting."""
        weeks = len(self.history.results)
        return self.character.trial(self.history.seed, weeks - 1, weeks + number, protocol)


@dataclass(frozen=True)
class DemoClinic:
    clinician_id: str
    caregiver_id: str
    patients: tuple[DemoPatient, ...]


async def seed_clinic(store: Store) -> DemoClinic:
    """Add the clinic unless it is there already. A patient who was erased stays erased."""
    histories = read_histories()
    patients = [DemoPatient(character, histories[character.name]) for character in CAST]
    return await store.transact(partial(_seed, patients=patients))


def _seed(log: EventLog, patients: list[DemoPatient]) -> DemoClinic:
    clinician = ClinicianRegistered(
        account_id=CLINICIAN_ID, name="Simulated clinician", email="clinician@demo.invalid"
    )
    if log.append([clinician]):
        for patient in patients:
            _live_through(log, patient, log.clock() - LAST_TEST_AGO_S)
    present = tuple(patient for patient in patients if get_patient(log.db, patient.id))
    return DemoClinic(CLINICIAN_ID, CAREGIVER_ID, present)


def _live_through(log: EventLog, patient: DemoPatient, last_test_at: float) -> None:
    results = patient.history.results
    first_test_at = last_test_at - (len(results) - 1) * WEEK_S
    with _back_then(log, first_test_at - HOUR_S):
        _enrol(log, patient)
    for week, result in enumerate(results):
        at, weeks_ago = first_test_at + week * WEEK_S, len(results) - 1 - week
        with _back_then(log, at):
            _score(log, patient, result)
            _fill_in_forms(log, patient, week, weeks_ago)
        if weeks_ago:
            with _back_then(log, at + 2 * HOUR_S):
                for alert in inbox(log.db, CAREGIVER_ID, log.clock(), patient.id):
                    acknowledge(log, CAREGIVER_ID, alert.id)
        if weeks_ago == 1:
            with _back_then(log, at + 4 * DAY_S):
                _score(log, patient, patient.history.exercise)


def _score(log: EventLog, patient: DemoPatient, result: Result) -> None:
    log.append([RecordingScored(patient_id=patient.id, recording_id=new_id(), result=result)])


@contextmanager
def _back_then(log: EventLog, at: float) -> Iterator[None]:
    """Date what happens meanwhile to `at`, and decide its alerts as the agent would have."""
    clock, position = log.clock, last_position(log.db)
    log.clock = lambda: at
    try:
        yield
        decide_alerts(log, read_events(log.db, after=position))
    finally:
        log.clock = clock


def _enrol(log: EventLog, patient: DemoPatient) -> None:
    today = datetime.fromtimestamp(log.clock(), UTC)
    enrolled = PatientEnrolled(
        patient_id=patient.id,
        name=patient.name,
        birth_date=today.date() - timedelta(seconds=patient.character.first_age_years * YEAR_S),
        sex=patient.character.sex,
        simulated=True,
    )
    log.append([enrolled])
    assign_clinician(log, patient.id, CLINICIAN_ID)
    add_caregiver(log, patient.id, "Simulated caregiver", account_id=CAREGIVER_ID)


def _fill_in_forms(log: EventLog, patient: DemoPatient, week: int, weeks_ago: int) -> None:
    character = patient.character
    for answers in character.forms.get(weeks_ago, ()):
        record_screening(
            log,
            patient.id,
            answers,
            entered_by=CLINICIAN_ID if isinstance(answers, Measures) else patient.id,
            age_years=character.age_years(week),
            sex=character.sex,
        )
