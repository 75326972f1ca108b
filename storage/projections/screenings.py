"""Each patient's screenings and the stage that they gave. The answers stay in the log."""

from typing import ClassVar

from pydantic import BaseModel
from sqlite_utils import Database

from scoring.clinical.answers import Answers
from scoring.clinical.form import Outcome
from scoring.clinical.staging import Staging
from storage.events.base import Logged
from storage.events.screening import ScreeningRecorded
from storage.projection import Projection
from storage.reading import event_at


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
        "screenings": "position INTEGER PRIMARY KEY, patient_id TEXT, at REAL, stage TEXT"
    }
    indexes = ("screenings (patient_id, position)",)
    handles = (ScreeningRecorded,)

    def apply(self, db: Database, logged: Logged) -> None:
        event = logged.event
        assert isinstance(event, ScreeningRecorded)
        row = [logged.position, event.patient_id, logged.at, event.staging.stage]
        db.execute("INSERT INTO screenings VALUES (?, ?, ?, ?)", row)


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


def staging_of(db: Database, patient_id: str) -> Staging | None:
    """The stage after the latest screening; None if there has been none."""
    return next((latest.staging for latest in screenings_of(db, patient_id, 1)), None)
