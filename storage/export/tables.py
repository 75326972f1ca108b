"""Scores and rolling features as CSV that is safe to open in a spreadsheet."""

from collections.abc import Iterator
from typing import BinaryIO

from sqlite_utils import Database

from scoring.result import Result
from scoring.rolling import FEATURES
from storage.events.recordings import FeaturesComputed, StreamStarted
from storage.export.history import known_patient, known_recording, scored_recordings
from storage.export.spreadsheet import csv_line
from storage.export.times import iso_time
from storage.projections.features import features_of
from storage.projections.people import all_patients
from storage.reading import event_at, iter_events

# A column, and the path to its value within `Result.scores`.
_SCORES = {
    "mci_uv": "mci_uv",
    "mcd_s": "mcd_s",
    "cca_mean": "cca_mean",
    "cca_sd": "cca_sd",
    "conduction_velocity_m_s": "conduction_velocity_m_s",
    "fatigue_score": "fatigue.score",
    "mdf_change_pct": "fatigue.mdf_change_pct",
    "mfa_years": "mfa.years",
    "mfa_low": "mfa.low",
    "mfa_high": "mfa.high",
    "mfa_gap_years": "mfa.gap_years",
    "mfa_verdict": "mfa.verdict",
    "mfa_model": "mfa.model",
    "mfa_caveat": "mfa.caveat",
}
_WHO = ("patient_id", "simulated", "age_years", "recording_id", "started_at")
_WHAT = ("protocol", "duration_s", "contractions", *_SCORES, "withheld", "warnings", "method")
_WINDOW = ("probe_id", "start_s", "end_s", "active", "fatigue", "channel", "quality", "unit")


def write_scores(db: Database, patient_id: str | None, file: BinaryIO) -> None:
    """A row for each test of one patient, or of all. A withheld score is an empty cell."""
    patients = all_patients(db) if patient_id is None else [known_patient(db, patient_id)]
    file.write(csv_line((*_WHO, *_WHAT)).encode())
    for patient in patients:
        for test in scored_recordings(db, patient.id):
            age_years = patient.age_years(test.started_at)
            age_years = None if age_years is None else round(age_years, 1)
            who = (patient.id, patient.simulated, age_years, test.id, iso_time(test.started_at))
            file.write(csv_line((*who, *_result_cells(test.result))).encode())


def _result_cells(result: Result) -> Iterator[object]:
    yield from (result.protocol, result.duration_s, len(result.contractions))
    for path in _SCORES.values():
        value: object = result.scores
        for name in path.split("."):
            value = value and getattr(value, name)
        yield value
    yield " | ".join(f"{name}: {reason}" for name, reason in result.withheld.items())
    yield " | ".join(result.warnings)
    yield result.method


def write_features(db: Database, recording_id: str, file: BinaryIO) -> None:
    """A row for each channel in each rolling window of a recording."""
    known_recording(db, recording_id)
    starts = iter_events(db, types=[StreamStarted], recording_id=recording_id)
    names = {
        logged.event.probe_id: logged.event.layout.names
        for logged in starts
        if isinstance(logged.event, StreamStarted)
    }
    file.write(csv_line((*_WINDOW, *FEATURES)).encode())
    for row in features_of(db, recording_id):
        window = event_at(db, row.position)
        assert isinstance(window, FeaturesComputed)
        when = (window.probe_id, window.start_s, window.end_s, window.active, window.fatigue)
        channels = zip(names[window.probe_id], window.quality, window.by_channel().T, strict=True)
        for name, quality, values in channels:
            figures = (float(f"{value:.7g}") for value in values)
            file.write(csv_line((*when, name, quality, window.unit, *figures)).encode())
