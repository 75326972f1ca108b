"""What becomes of an event that makes an agent raise."""

import logging
import traceback
from pathlib import Path

from prometheus_client import Counter

from storage.codec import Unreadable, event_id
from storage.events.base import Event, Logged
from storage.events.recordings import EventSetAside

logger = logging.getLogger(__name__)
SET_ASIDE = Counter("myoclock_events_set_aside", "Events that made an agent raise", ["agent"])


def set_aside(agent: str, event: Event, error: Exception) -> EventSetAside:
    """Note the failure. An error's text may quote health data, so only its kind and place stay."""
    return _noted(agent, event, kind_and_place(error))


def unreadable_in(agent: str, batch: list[Logged]) -> list[Event]:
    """Note the events of `batch` that could not be decoded."""
    damaged = (logged.event for logged in batch if isinstance(logged.event, Unreadable))
    return [_noted(agent, event, "The stored event cannot be decoded") for event in damaged]


def kind_and_place(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__} in {Path(frame.filename).name}:{frame.lineno} ({frame.name})"


def _noted(agent: str, event: Event, error: str) -> EventSetAside:
    return EventSetAside(
        patient_id=event.patient_id,
        recording_id=getattr(event, "recording_id", None),
        agent=agent,
        event_id=event_id(event),
        error=error,
    )


def reported(events: list[Event]) -> list[Event]:
    """Return an agent's output, having logged and counted what it set aside."""
    for event in events:
        if isinstance(event, EventSetAside):
            SET_ASIDE.labels(event.agent).inc()
            logger.error("The %s agent set %s aside: %s", event.agent, event.event_id, event.error)
    return events
