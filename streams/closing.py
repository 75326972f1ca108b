"""Closes recordings whose probes have gone quiet, so that what did arrive gets scored."""

import asyncio
from functools import partial

from sqlite_utils import Database

from storage.events.base import Event
from storage.events.recordings import (
    RecordingClosed,
    RecordingRequested,
    RecordingStopRequested,
    ScoringRefused,
)
from storage.log import EventLog
from storage.projections.recordings import RecordingRow, unsettled_recordings
from storage.reading import read_events
from storage.store import Store
from streams.log_feed import persist

START_WITHIN_S = 120.0
LATE_SETTLING_S = 5.0
CHECK_EVERY_S = 5.0
LONGEST_CHECK_S = 600.0
STOPS_IN_S = 60.0


def closing_event(row: RecordingRow, quiet_s: float, close_after_s: float) -> Event | None:
    """What to log about an unsettled recording that has had no frame for `quiet_s`."""
    ids = {"patient_id": row.patient_id, "recording_id": row.id}
    if row.frames == 0:
        reason = "The probe did not start. Check that it is switched on, and try again."
        expired = quiet_s > min(START_WITHIN_S, close_after_s)
        return ScoringRefused(**ids, frames=0, reason=reason) if expired else None
    # A Kafka worker no longer holds a recording that was scored before; closing resends it.
    completed_late = row.whole and row.settled_frames > 0 and quiet_s > LATE_SETTLING_S
    if completed_late or quiet_s > close_after_s:
        return RecordingClosed(**ids, frames=row.frames)
    return None


def overrun_stops(db: Database, now: float) -> list[Event]:
    """Stop the contact checks and calibrations that no phone has ended.

    A stop is repeated only for a probe that is still sending well after the last one.
    """
    stops: list[Event] = []
    for row in unsettled_recordings(db):
        overrun = row.purpose != "test" and now - row.started_at > LONGEST_CHECK_S
        if not overrun or row.status != "recording":
            continue
        types = (RecordingRequested, RecordingStopRequested)
        (last,) = read_events(
            db, types=types, recording_id=row.id, limit=1, newest=True, tolerant=True
        )
        if not isinstance(last.event, types):
            continue  # It is damaged, so the probes to stop are not known.
        if isinstance(last.event, RecordingRequested) or row.last_frame_at > last.at + STOPS_IN_S:
            ids = {"patient_id": row.patient_id, "recording_id": row.id}
            stops.append(RecordingStopRequested(**ids, probe_ids=last.event.probe_ids))
    return stops


async def close_quiet_recordings(store: Store, close_after_s: float) -> None:
    """Run until cancelled. Time during which the server was down does not count as quiet."""
    listening_since = store.clock()
    while True:
        await asyncio.sleep(min(CHECK_EVERY_S, close_after_s / 2))
        now = store.clock()
        if not store.writable:
            listening_since = now
        events = [
            event
            for row in await store.query(unsettled_recordings)
            if (
                event := closing_event(
                    row, now - max(row.last_frame_at, listening_since), close_after_s
                )
            )
        ]
        events += await store.query(overrun_stops, now)
        if events:
            await persist(store, partial(EventLog.append, events=events))
