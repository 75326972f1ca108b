"""Each recording: whose it is, and how far it has come."""

from dataclasses import dataclass, fields
from typing import ClassVar, Literal, cast

from sqlite_utils import Database

from scoring.protocols import Protocol
from storage.bulk import write_rows
from storage.events.base import Logged, RecordingEvent
from storage.events.recordings import (
    Purpose,
    RecordingRequested,
    RecordingScored,
    SamplesReceived,
    ScoringRefused,
    StreamEnded,
    StreamStarted,
)
from storage.projection import Projection

Status = Literal["requested", "recording", "scoring", "scored", "failed"]

# Any event makes the row. A frame of samples, by far the commonest, needs no more than this.
_COUNT_SAMPLES = """
    INSERT INTO recordings (id, patient_id, started_at, last_frame_at, frames) VALUES {rows}
    ON CONFLICT DO UPDATE SET frames = frames + 1, last_frame_at = excluded.last_frame_at
    WHERE excluded.frames"""


@dataclass(frozen=True)
class RecordingRow:
    """`protocol` is None until a request or a start frame has come.

    `frames` have come, and `settled_frames` of them were behind the last score or refusal.
    """

    id: str
    patient_id: str
    purpose: Purpose
    protocol: Protocol | None
    started_at: float
    last_frame_at: float
    probe_count: int
    streams_ended: int
    frames_announced: int
    frames: int
    settled_frames: int
    failure: str | None

    @property
    def whole(self) -> bool:
        return self.streams_ended == self.probe_count and self.frames >= self.frames_announced

    @property
    def status(self) -> Status:
        if self.frames > self.settled_frames and self.frames > 0:
            return "scoring" if self.whole else "recording"
        if self.settled_frames < 0:
            return "requested"
        return "failed" if self.failure else "scored"


class Recordings(Projection):
    tables: ClassVar = {
        "recordings": """
            id TEXT PRIMARY KEY, patient_id TEXT NOT NULL, purpose TEXT DEFAULT 'test',
            protocol TEXT, started_at REAL, last_frame_at REAL, probe_count INTEGER DEFAULT 1,
            streams_ended INTEGER DEFAULT 0, frames_announced INTEGER DEFAULT 0,
            frames INTEGER DEFAULT 0, settled_frames INTEGER DEFAULT -1, failure TEXT"""
    }
    indexes = (
        "recordings (patient_id, started_at)",
        "recordings (id) WHERE frames > settled_frames",
    )
    handles = (
        RecordingRequested,
        StreamStarted,
        SamplesReceived,
        StreamEnded,
        RecordingScored,
        ScoringRefused,
    )

    def apply(self, db: Database, logged: Logged) -> None:
        self.apply_alike(db, [logged])

    def apply_alike(self, db: Database, run: list[Logged]) -> None:
        events, at = [cast(RecordingEvent, logged.event) for logged in run], run[0].at
        samples = isinstance(events[0], SamplesReceived)
        rows = [(event.recording_id, event.patient_id, at, at, samples) for event in events]
        write_rows(db, _COUNT_SAMPLES, rows)
        for event in () if samples else events:
            change, values = _change(event, at)
            db.execute(
                f"UPDATE recordings SET {change} WHERE id = ?", (*values, event.recording_id)
            )


def _change(event: RecordingEvent, at: float) -> tuple[str, tuple[object, ...]]:
    frame = "frames = frames + 1, last_frame_at = ?"
    # Verdicts may come in any order; the one on the most frames stands.
    settle = (
        "settled_frames = max(settled_frames, ?), failure = iif(? >= settled_frames, ?, failure)"
    )
    match event:
        case StreamStarted():
            return (
                f"{frame}, protocol = ?, probe_count = ?, started_at = coalesce(?, started_at)",
                (at, event.protocol, event.probe_count, event.recorded_at),
            )
        case StreamEnded():
            ended = "streams_ended = streams_ended + 1, frames_announced = frames_announced + ?"
            return f"{frame}, {ended}", (at, event.sequence + 1)
        case RecordingRequested():
            return (
                "purpose = ?, protocol = ?, probe_count = ?",
                (event.purpose, event.protocol, len(event.probe_ids)),
            )
        case RecordingScored():
            return f"{settle}, protocol = ?", (
                event.frames,
                event.frames,
                None,
                event.result.protocol,
            )
        case ScoringRefused():
            return settle, (event.frames, event.frames, event.reason)
    raise TypeError(type(event).__name__)


def _select(db: Database, where: str, *values: object) -> list[RecordingRow]:
    columns = ", ".join(field.name for field in fields(RecordingRow))
    rows = db.execute(f"SELECT {columns} FROM recordings WHERE {where}", values).fetchall()
    return [RecordingRow(*row) for row in rows]


def get_recording(db: Database, recording_id: str) -> RecordingRow | None:
    return next(iter(_select(db, "id = ?", recording_id)), None)


def recordings_of(db: Database, patient_id: str, limit: int = -1) -> list[RecordingRow]:
    """A patient's recordings, newest first."""
    return _select(db, "patient_id = ? ORDER BY started_at DESC LIMIT ?", patient_id, limit)


def unsettled_recordings(db: Database) -> list[RecordingRow]:
    """Recordings that await frames or a score."""
    return _select(db, "frames > settled_frames")


def settled_recordings(db: Database) -> list[RecordingRow]:
    """Recordings with samples, all of which a score or a refusal has covered."""
    return _select(db, "frames > 0 AND frames <= settled_frames ORDER BY started_at")
