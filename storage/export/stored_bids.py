"""A patient's recordings, or one of them, from the store as a BIDS-EMG dataset."""

from pathlib import Path

from sqlite_utils import Database

from scoring.errors import InputError
from storage.assembly import assemble
from storage.export.bids import Run, write_bids
from storage.export.history import known_patient, known_recording
from storage.projections.people import Patient
from storage.projections.recordings import RecordingRow, recordings_of

_OLDEST_STATED_AGE = 89  # BIDS caps ages here, since the very old are easy to identify
_COLUMNS = {
    "age": f"Whole years at the first session; {_OLDEST_STATED_AGE} stands for that or more.",
    "simulated": "Whether the participant is a simulation.",
}


def write_patient_bids(db: Database, patient_id: str, folder: Path) -> list[Path]:
    """Every scored test that has samples, oldest first, without name or date of birth."""
    patient = known_patient(db, patient_id)
    rows = reversed(recordings_of(db, patient_id))
    tests = [row for row in rows if row.purpose == "test" and row.status == "scored" and row.frames]
    if not tests:
        raise InputError("There is nothing to export: the patient has no scored test with samples.")
    return _write(db, patient, tests, folder)


def write_recording_bids(db: Database, recording_id: str, folder: Path) -> list[Path]:
    """One recording, scored or not, as far as it has arrived."""
    row = known_recording(db, recording_id)
    return _write(db, known_patient(db, row.patient_id), [row], folder)


def _write(db: Database, patient: Patient, rows: list[RecordingRow], folder: Path) -> list[Path]:
    runs = (_run(db, patient, row) for row in rows)
    return write_bids(runs, folder, "Surface EMG from Myoclock", _COLUMNS)


def _run(db: Database, patient: Patient, row: RecordingRow) -> Run:
    recording, protocol = assemble(db, row.id).recording()
    age_years = patient.age_years(row.started_at)
    age = None if age_years is None else min(int(age_years), _OLDEST_STATED_AGE)
    facts = {"age": age, "sex": patient.sex, "simulated": str(patient.simulated).lower()}
    return Run(patient.id, recording, protocol, facts, row.started_at)
