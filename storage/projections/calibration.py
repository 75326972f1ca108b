"""Each patient's calibrations."""

import math
from typing import ClassVar

from sqlite_utils import Database

from storage.events.base import Logged
from storage.events.calibration import CalibrationRecorded
from storage.projection import Projection
from storage.reading import read_events


class Calibrations(Projection):
    tables: ClassVar = {
        "calibrations": "position INTEGER PRIMARY KEY, at, recording_id, patient_id, usable"
    }
    indexes = ("calibrations (patient_id)", "calibrations (recording_id)")
    handles = (CalibrationRecorded,)

    def apply(self, db: Database, logged: Logged) -> None:
        event = logged.event
        assert isinstance(event, CalibrationRecorded)
        db.execute(
            "INSERT INTO calibrations VALUES (?, ?, ?, ?, ?)",
            [logged.position, logged.at, event.recording_id, event.patient_id, not event.reason],
        )


def _newest(db: Database, where: str, *values: object) -> Logged | None:
    query = f"SELECT max(position) FROM calibrations WHERE {where}"
    position = db.execute(query, values).fetchone()[0]
    return read_events(db, after=position - 1, limit=1)[0] if position else None


def calibration_of_recording(db: Database, recording_id: str) -> CalibrationRecorded | None:
    """What a calibration recording gave: a calibration or a reason."""
    logged = _newest(db, "recording_id = ?", recording_id)
    return logged.event if logged and isinstance(logged.event, CalibrationRecorded) else None


def latest_calibration(db: Database, patient_id: str, as_of: float = math.inf) -> Logged | None:
    """The `CalibrationRecorded` of a patient's last usable calibration, with its time."""
    return _newest(db, "patient_id = ? AND usable AND at <= ?", patient_id, as_of)
