"""What the exports read from the store: patients, their recordings and their results."""

from dataclasses import dataclass

from sqlite_utils import Database

from scoring.errors import InputError
from scoring.result import Result
from storage.projections.people import Patient, get_patient
from storage.projections.recordings import RecordingRow, get_recording
from storage.projections.scores import scores_of_patient, whole_result


@dataclass(frozen=True)
class ScoredRecording:
    id: str
    started_at: float
    scored_at: float
    result: Result


def known_patient(db: Database, patient_id: str) -> Patient:
    if patient := get_patient(db, patient_id):
        return patient
    raise InputError(f"No patient has the id {patient_id!r}.")


def known_recording(db: Database, recording_id: str) -> RecordingRow:
    if recording := get_recording(db, recording_id):
        return recording
    raise InputError(f"No recording has the id {recording_id!r}.")


def scored_recordings(db: Database, patient_id: str) -> list[ScoredRecording]:
    """A patient's tests with their standing results, oldest first."""
    return [
        ScoredRecording(score.recording_id, started_at, score.scored_at, whole_result(db, score))
        for started_at, score in reversed(scores_of_patient(db, patient_id))
    ]
