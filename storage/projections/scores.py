"""The headline figures of every result. The whole result stays in the log."""

from dataclasses import astuple, dataclass, fields
from typing import ClassVar

from sqlite_utils import Database

from scoring.protocols import Protocol
from scoring.result import Result
from storage.events.base import Logged
from storage.events.recordings import RecordingScored
from storage.projection import Projection
from storage.reading import event_at


@dataclass(frozen=True)
class ScoreRow:
    """One result of a recording. A figure that was withheld is None."""

    position: int
    recording_id: str
    patient_id: str
    scored_at: float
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
    mfa_montage: str | None
    mfa_retest_sd_years: float | None


_COLUMNS = [field.name for field in fields(ScoreRow)]
_SELECTED = ", ".join(f"scores.{column}" for column in _COLUMNS)


class Scores(Projection):
    tables: ClassVar = {
        "scores": f"position INTEGER PRIMARY KEY, {', '.join(_COLUMNS[1:])}, frames, superseded"
    }
    indexes = ("scores (recording_id)", "scores (patient_id, superseded)")
    handles = (RecordingScored,)

    def apply(self, db: Database, logged: Logged) -> None:
        event = logged.event
        assert isinstance(event, RecordingScored)
        # The score from the most frames stands; among equals, the newest.
        same = [event.recording_id, event.frames]
        db.execute("UPDATE scores SET superseded = 1 WHERE recording_id = ? AND frames <= ?", same)
        fuller = db.execute("SELECT 1 FROM scores WHERE recording_id = ? AND frames > ?", same)
        values = (*astuple(_row(logged, event)), event.frames, bool(fuller.fetchall()))
        db.execute(f"INSERT INTO scores VALUES ({', '.join('?' * len(values))})", values)


def _row(logged: Logged, event: RecordingScored) -> ScoreRow:
    result, scores, mfa = event.result, event.result.scores, event.result.scores.mfa
    return ScoreRow(
        position=logged.position,
        recording_id=event.recording_id,
        patient_id=event.patient_id,
        scored_at=logged.at,
        protocol=result.protocol,
        method=result.method,
        contractions=len(result.contractions),
        mci_uv=scores.mci_uv,
        mcd_s=scores.mcd_s,
        fatigue=scores.fatigue.score if scores.fatigue else None,
        mfa_years=mfa.years if mfa else None,
        mfa_low=mfa.low if mfa else None,
        mfa_high=mfa.high if mfa else None,
        mfa_model=mfa.model if mfa else None,
        mfa_montage=mfa.montage if mfa else None,
        mfa_retest_sd_years=mfa.retest_sd_years if mfa else None,
    )


def scores_of_recording(db: Database, recording_id: str) -> list[ScoreRow]:
    """Every result that a recording has had, the standing one first."""
    rows = db.execute(
        f"SELECT {_SELECTED} FROM scores WHERE recording_id = ? ORDER BY superseded, position DESC",
        [recording_id],
    )
    return [ScoreRow(*row) for row in rows]


def scores_of_patient(
    db: Database, patient_id: str, limit: int = -1
) -> list[tuple[float, ScoreRow]]:
    """When each of a patient's tests started, and its standing score; newest first."""
    rows = db.execute(
        f"SELECT recordings.started_at, {_SELECTED} FROM recordings "
        "CROSS JOIN scores ON scores.recording_id = recordings.id AND NOT superseded "
        "WHERE recordings.patient_id = ? AND purpose = 'test' ORDER BY started_at DESC LIMIT ?",
        [patient_id, limit],
    )
    return [(row[0], ScoreRow(*row[1:])) for row in rows]


def whole_result(db: Database, score: ScoreRow) -> Result:
    event = event_at(db, score.position)
    assert isinstance(event, RecordingScored)
    return event.result


def get_result(db: Database, recording_id: str) -> Result | None:
    """The standing result of a recording."""
    scores = scores_of_recording(db, recording_id)
    return whole_result(db, scores[0]) if scores else None
