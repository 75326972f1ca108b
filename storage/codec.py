"""Events to and from their stored form."""

import json
from functools import cache
from typing import NamedTuple

import storage.events
from scoring.errors import InputError
from storage.discovery import subclasses_in
from storage.events.base import Event, PayloadEvent, new_id


class Encoded(NamedTuple):
    type: str
    version: int
    data: str
    payload: bytes | None


class Unreadable(Event):
    """Stands for a stored event whose fields do not fit its type. It is never stored itself."""

    id: str
    type: str
    recording_id: str | None


@cache
def event_types() -> dict[str, type[Event]]:
    return {kind.__name__: kind for kind in subclasses_in(storage.events, Event)}


def event_id(event: Event) -> str:
    """The same id for every repeat of an event that has a key, and a random one otherwise."""
    if isinstance(event, Unreadable):
        return event.id
    return f"{type(event).__name__}:{event.key() or new_id()}"


def encode(event: Event) -> Encoded:
    payload = event.payload if isinstance(event, PayloadEvent) else None
    return Encoded(type(event).__name__, event.version, event.model_dump_json(), payload)


def decode(stored: Encoded) -> Event:
    kind = event_types().get(stored.type)
    if kind is None or stored.version > kind.version:
        raise InputError(
            f"The log holds {stored.type} version {stored.version}, which a newer Myoclock wrote. "
            "Upgrade Myoclock."
        )
    data = json.loads(stored.data)
    if stored.version < kind.version:
        data = kind.upcast(stored.version, data)
    if stored.payload is not None:
        data["payload"] = stored.payload
    return kind.model_validate(data)
