"""Closes recordings whose probes have gone quiet, so that what did arrive gets scored."""

import asyncio
from functools import partial

from storage.events.base import Event
from storage.events.recordings import RecordingClosed, ScoringRefused
from storage.log import EventLog
from storage.projections.recordings import RecordingRow, unsettled_recordings
from storage.store import Store
from streams.log_feed import persist

START_WITHIN_S = 120.0
LATE_SETTLING_S = 5.0
CHECK_EVERY_S = 5.0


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
        if events:
            await persist(store, partial(EventLog.append, events=events))
