"""A recording as the API shows it."""

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api.web.errors import not_found
from scoring.calibration import Calibration
from scoring.protocols import Protocol
from scoring.result import Result
from storage.events.recordings import Purpose
from storage.projections.calibration import calibration_of_recording
from storage.projections.recordings import RecordingRow, Status, get_recording, recordings_of
from storage.projections.scores import ScoreRow, scores_of_recording, whole_result

REQUEST_STANDS_S = 60.0  # as long as the gateway offers a start command to its probe
_RECENT = 5


class Headline(BaseModel):
    """The main figures of a result. One that was withheld is null."""

    recording_id: str
    at: float
    protocol: Protocol
    method: str
    contractions: int
    mci_uv: float | None
    mcd_s: float | None
    fatigue: float | None
    mfa_years: float | None
    mfa_low: float | None
    mfa_high: float | None
    mfa_model: str | None


class Recording(BaseModel):
    id: str
    purpose: Purpose
    protocol: Protocol | None
    status: Status
    started_at: float
    failure: str | None = Field(description="Why it gave no result, in plain words.")
    headline: Headline | None


class RecordingDetail(Recording):
    result: Result | None
    earlier: list[Headline] = Field(description="Results that this one superseded.")
    calibration: Calibration | None


def headline(at: float, score: ScoreRow) -> Headline:
    return Headline(at=at, **vars(score))


def summary(db: Database, row: RecordingRow) -> Recording:
    scores = scores_of_recording(db, row.id)
    standing = headline(row.started_at, scores[0]) if scores else None
    calibrated = calibration_of_recording(db, row.id)
    if calibrated and calibrated.reason and row.status == "scored":
        failed = vars(row) | {"failure": calibrated.reason}
        return Recording(**failed, status="failed", headline=None)
    return Recording(**vars(row), status=row.status, headline=standing)


def detail(db: Database, row: RecordingRow) -> RecordingDetail:
    scores, calibrated = scores_of_recording(db, row.id), calibration_of_recording(db, row.id)
    return RecordingDetail(
        **dict(summary(db, row)),
        result=whole_result(db, scores[0]) if scores else None,
        earlier=[headline(row.started_at, score) for score in scores[1:]],
        calibration=calibrated.calibration if calibrated else None,
    )


def own_recording(db: Database, patient_id: str, recording_id: str) -> RecordingRow:
    """A recording named in a path counts only under its own patient."""
    row = get_recording(db, recording_id)
    if row is None or row.patient_id != patient_id:
        raise not_found("recording")
    return row


def unfinished(db: Database, patient_id: str, now: float) -> list[RecordingRow]:
    """The patient's latest recordings that are starting, running or being scored, newest first."""
    return [
        row
        for row in recordings_of(db, patient_id, _RECENT)
        if row.status in ("recording", "scoring")
        or (row.status == "requested" and now - row.started_at < REQUEST_STANDS_S)
    ]


def in_progress(db: Database, patient_id: str, now: float) -> RecordingRow | None:
    """The newest recording, if it is unfinished."""
    newest = recordings_of(db, patient_id, 1)
    return next((row for row in unfinished(db, patient_id, now) if row in newest), None)
