"""Events as the messages of a live stream, and what a listener has missed."""

import json

from sqlite_utils import Database

from mobile_api.routes.recording_models import in_progress
from storage.events.base import Event, Logged
from storage.events.calibration import CalibrationRecorded
from storage.events.probes import ProbeStatusChanged
from storage.events.recordings import (
    FeaturesComputed,
    RecordingRequested,
    RecordingScored,
    ScoringRefused,
    StreamEnded,
    StreamStarted,
)
from storage.reading import last_position, read_events

REPLAYED_WINDOWS = 1024
REPLAYED_S = 15 * 60.0  # older windows are results, which need another grant

# Each message's name and fields. Scores are not among them: they need another grant.
_MESSAGES: dict[type[Event], tuple[str, set[str]]] = {
    RecordingRequested: ("requested", {"recording_id", "purpose", "protocol", "probe_ids"}),
    StreamStarted: ("started", {"recording_id", "probe_id", "protocol", "layout"}),
    FeaturesComputed: ("features", set(FeaturesComputed.model_fields) - {"patient_id"}),
    StreamEnded: ("ended", {"recording_id", "probe_id"}),
    RecordingScored: ("scored", {"recording_id"}),
    ScoringRefused: ("refused", {"recording_id", "reason"}),
    CalibrationRecorded: ("calibrated", {"recording_id"}),
    ProbeStatusChanged: ("probe", {"probe_id", "online", "battery_pct"}),
}
LIVE_TYPES = frozenset(_MESSAGES)


def message(logged: Logged) -> bytes:
    name, fields = _MESSAGES[type(logged.event)]
    data = logged.event.model_dump_json(include=fields)
    return f"id: {logged.position}\nevent: {name}\ndata: {data}\n\n".encode()


def notice(name: str, data: dict[str, object], position: int | None = None) -> bytes:
    """A message that stands for no event."""
    resume = "" if position is None else f"id: {position}\n"
    return f"{resume}event: {name}\ndata: {json.dumps(data)}\n\n".encode()


def missed(db: Database, patient_id: str, after: int | None, now: float) -> tuple[bytes, int]:
    """The messages past position `after`, and the position that they reach.

    With no `after`, they are those of the recording in progress. Of a long run of windows, only
    the newest are kept, and past `after` only those of the last minutes.
    """
    events: list[Logged] = []
    running = in_progress(db, patient_id, now) if after is None else None
    if running or after is not None:
        for types in (LIVE_TYPES - {FeaturesComputed}, {FeaturesComputed}):
            events += read_events(
                db,
                after=after or 0,
                types=types,
                recording_id=running.id if running else None,
                patient_id=None if running else patient_id,
                limit=REPLAYED_WINDOWS,
                newest=True,
            )
    if not running:
        events = [
            logged
            for logged in events
            if now - logged.at < REPLAYED_S or not isinstance(logged.event, FeaturesComputed)
        ]
    events.sort(key=lambda logged: logged.position)
    return b"".join(map(message, events)), last_position(db)
