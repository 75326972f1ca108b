"""Everything on a patient's first screen, in one request."""

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api.access.rules import Permit
from mobile_api.routes.patients import Patient, shown_patient
from mobile_api.routes.probes import Probe, paired_probes
from mobile_api.routes.recording_models import (
    Headline,
    Recording,
    RecordingDetail,
    detail,
    headline,
    in_progress,
    own_recording,
)
from mobile_api.routes.results import DatedCalibration, dated_calibration
from mobile_api.web.call import Call
from scoring.clinical.staging import Staging
from storage.alerts.inbox import Alert, inbox
from storage.alerts.trend import Trend, trend_of
from storage.projections.scores import scores_of_patient
from storage.projections.screenings import staging_of

HISTORY_TESTS = 104
TEST_EVERY_S = 7 * 24 * 3600.0  # the decline alert is validated on weekly tests


class Home(BaseModel):
    """A part that the caller was not granted is null or empty."""

    patient: Patient
    latest: RecordingDetail | None = Field(default=None, description="The newest scored test.")
    history: list[Headline] = Field(default=[], description="Recent tests, oldest first.")
    trend: Trend | None = None
    next_test_at: float | None = None
    calibration: DatedCalibration | None = None
    staging: Staging | None = None
    alerts: list[Alert] = Field(default=[], description="Those that have not ended.")
    in_progress: Recording | None = None
    probes: list[Probe] = []


async def get_home(call: Call) -> Home:
    """A patient's latest result, trend, stage, open alerts and probes."""
    return await call.store.query(_home, call.permit, call.caller.account.id, call.store.clock())


def _home(db: Database, permit: Permit, account_id: str, now: float) -> Home:
    home, patient_id = Home(patient=shown_patient(db, permit, now)), permit.patient.id
    if "results" in permit.grants:
        _add_results(db, home)
    if "screening" in permit.grants:
        home.staging = staging_of(db, patient_id)
    if "alerts" in permit.grants:
        home.alerts = [one for one in inbox(db, account_id, now, patient_id) if not one.ended_at]
    if "live" in permit.grants:
        home.probes = paired_probes(db, patient_id)
        if row := in_progress(db, patient_id, now):
            home.in_progress = Recording(**vars(row), status=row.status, headline=None)
    return home


def _add_results(db: Database, home: Home) -> None:
    patient_id = home.patient.id
    scores = scores_of_patient(db, patient_id, HISTORY_TESTS)
    home.history = [headline(at, score) for at, score in reversed(scores)]
    home.trend = trend_of(db, patient_id)
    home.calibration = dated_calibration(db, patient_id)
    if home.history:
        newest = home.history[-1]
        home.latest = detail(db, own_recording(db, patient_id, newest.recording_id))
        home.next_test_at = newest.at + TEST_EVERY_S
