"""Events as Kafka messages: a line of JSON that describes the event, its fields, its payload."""

import json
import logging
from collections.abc import Iterable
from typing import NamedTuple

from aiokafka import ConsumerRecord

from scoring.errors import InputError
from storage.codec import Encoded, decode, encode
from storage.events.base import Event, Logged
from streams.set_aside import SET_ASIDE

logger = logging.getLogger(__name__)


class Message(NamedTuple):
    """A `value` of None deletes the key from a compacted topic."""

    key: str
    value: bytes | None
    partition: int | None = None


def pack(event: Event, at: float, key: str | None = None) -> Message:
    """Keyed by recording unless told otherwise, so that one worker sees a recording in order."""
    stored = encode(event)
    head = json.dumps([stored.type, stored.version, at, stored.payload is not None])
    value = b"\n".join([head.encode(), stored.data.encode(), stored.payload or b""])
    return Message(
        key or getattr(event, "recording_id", None) or getattr(event, "probe_id", ""), value
    )


def unpack(records: Iterable[ConsumerRecord]) -> list[Logged]:
    """The events of `records`, with their offsets as positions. An unreadable one is skipped."""
    events = []
    for record in records:
        try:
            head, data, payload = record.value.split(b"\n", 2)
            kind, version, at, has_payload = json.loads(head)
            event = decode(Encoded(kind, version, data.decode(), payload if has_payload else None))
            events.append(Logged(record.offset, float(at), event))
        except InputError:
            raise  # A newer Myoclock wrote it. Skipping would lose it, so stop until the upgrade.
        except (ValueError, TypeError, AttributeError):
            SET_ASIDE.labels("kafka").inc()
            logger.error("Unreadable: %s[%d]@%d", record.topic, record.partition, record.offset)
    return events
