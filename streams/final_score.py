"""Scores a recording that is whole or closed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from pydantic import BaseModel, ConfigDict
from sqlite_utils import Database

from scoring.analysis import analyze
from scoring.calibration import Calibration, calibrate
from scoring.errors import InputError
from scoring.mfa import MfaModel
from storage.assembly import Assembly
from storage.events.base import Event
from storage.events.calibration import CalibrationRecorded
from storage.events.recordings import Purpose, RecordingClosed, RecordingScored, ScoringRefused
from storage.projections.calibration import latest_calibration
from storage.projections.people import age_years, get_patient
from streams.set_aside import set_aside

CALIBRATION_HOLDS_S = 12 * 3600  # assumed: the electrodes stay in place no longer than this
_FAULT = "Myoclock met a fault of its own while scoring. The recording is kept; tell your clinic."


@dataclass(frozen=True)
class ScoreJob:
    """A recording to score from its first `frames` frames."""

    patient_id: str
    recording_id: str
    frames: int
    purpose: Purpose
    started_at: float
    assembly: Assembly


class Subject(BaseModel):
    """What scoring may know of a patient."""

    model_config = ConfigDict(frozen=True)

    birth_date: date | None = None
    calibration: Calibration | None = None
    calibrated_at: float = 0.0

    def age_at(self, at: float) -> float | None:
        return age_years(self.birth_date, at) if self.birth_date else None

    def calibration_at(self, at: float) -> Calibration | None:
        return self.calibration if 0 <= at - self.calibrated_at <= CALIBRATION_HOLDS_S else None


def subject_of(db: Database, patient_id: str, as_of: float = math.inf) -> Subject:
    patient, calibrated = get_patient(db, patient_id), latest_calibration(db, patient_id, as_of)
    birth_date = patient.birth_date if patient else None
    if calibrated is None or not isinstance(calibrated.event, CalibrationRecorded):
        return Subject(birth_date=birth_date)
    return Subject(
        birth_date=birth_date,
        calibration=calibrated.event.calibration,
        calibrated_at=calibrated.at,
    )


def final_events(job: ScoreJob, subject: Subject, models: Sequence[MfaModel] | None) -> list[Event]:
    """The events that settle a recording, whatever goes wrong in scoring it."""
    closed = RecordingClosed(
        patient_id=job.patient_id, recording_id=job.recording_id, frames=job.frames
    )
    ids = closed.model_dump()
    try:
        recording, protocol = job.assembly.recording()
        result = analyze(
            recording,
            protocol,
            age_years=subject.age_at(job.started_at),
            models=models,
            calibration=subject.calibration_at(job.started_at),
        )
        events: list[Event] = [RecordingScored(**ids, result=result)]
        if job.purpose == "calibration":
            outcome = calibrate(recording)
            field = "reason" if isinstance(outcome, str) else "calibration"
            events.insert(0, CalibrationRecorded.model_validate({**ids, field: outcome}))
    except InputError as error:
        return [ScoringRefused(**ids, reason=str(error))]
    except Exception as error:
        return [set_aside("scores", closed, error), ScoringRefused(**ids, reason=_FAULT)]
    return events
