"""Each patient's screenings and the stage that they gave. The answers stay in the log."""

from typing import ClassVar

from pydantic import BaseModel
from sqlite_utils import Database

from scoring.clinical.answers import Answers
from scoring.clinical.form import Outcome
from scoring.clinical.staging import Staging
from storage.events.base import Logged
from storage.events.screening import PatientRestaged, ScreeningRecorded
from storage.projection import Projection
from storage.reading import event_at

Staged = ScreeningRecorded | PatientRestaged


class Screening(BaseModel):
    """A scored form. `staging` is the stage as it stood once this form was in."""

    id: str
    at: float
    entered_by: str
    answers: Answers
    outcome: Outcome
    staging: Staging


class Screenings(Projection):
    tables: ClassVar = {
        "screenings": "position INTEGER PRIMARY KEY, patient_id TEXT, at REAL",
        "stagings": "position INTEGER PRIMARY KEY, patient_id TEXT, stage TEXT",
    }
    indexes = ("screenings (patient_id, position)", "stagings (patient_id, position)")
    handles = (ScreeningRecorded, PatientRestaged)

    def apply(self, db: Database, logged: Logged) -> None:
        event = logged.event
        assert isinstance(event, Staged)
        row = [logged.position, event.patient_id]
        db.execute("INSERT INTO stagings VALUES (?, ?, ?)", [*row, event.staging.stage])
        if isinstance(event, ScreeningRecorded):
            db.execute("INSERT INTO screenings VALUES (?, ?, ?)", [*row, logged.at])


def screenings_of(db: Database, patient_id: str, limit: int = -1) -> list[Screening]:
    """A patient's screenings, newest first."""
    rows = db.execute(
        "SELECT position, at FROM screenings WHERE patient_id = ? ORDER BY position DESC LIMIT ?",
        [patient_id, limit],
    ).fetchall()
    screenings = []
    for position, at in rows:
        event = event_at(db, position)
        assert isinstance(event, ScreeningRecorded)
        screenings.append(Screening(id=event.screening_id, at=at, **dict(event)))
    return screenings


def stagings_of(db: Database, patient_id: str, limit: int) -> list[tuple[int, Staged]]:
    """The position and event of each time that a patient was staged, newest first."""
    rows = db.execute(
        "SELECT position FROM stagings WHERE patient_id = ? ORDER BY position DESC LIMIT ?",
        [patient_id, limit],
    ).fetchall()
    events = ((position, event_at(db, position)) for (position,) in rows)
    return [(position, event) for position, event in events if isinstance(event, Staged)]


def staging_of(db: Database, patient_id: str) -> Staging | None:
    """The latest stage; None if there has been no screening."""
    return next((event.staging for _, event in stagings_of(db, patient_id, 1)), None)
