"""Logs a whole recording, such as an uploaded file, as the events that a probe would cause."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Sequence
from itertools import count

from gateway.wire.bodies import Body
from gateway.wire.frames import NO_PAIRING, Frame, as_event
from gateway.wire.packing import Packer, describe
from scoring.protocols import Protocol
from scoring.recording import Recording
from storage.enrolment import UPLOAD_PROBE_ID
from storage.events.base import Event, new_id

FRAME_S = 2.0


def recording_events(
    recording: Recording,
    protocol: Protocol,
    patient_id: str,
    recording_id: str,
    recorded_at: float | None = None,
) -> Iterator[list[Event]]:
    """The events of `recording` in order, in batches of a few megabytes."""
    sequences = count()

    def event(body: Body) -> Event:
        frame = Frame(recording_id, NO_PAIRING, next(sequences), body)
        return as_event(frame, UPLOAD_PROBE_ID, patient_id)

    start = describe(recording, protocol, whole=True)
    yield [event(start).model_copy(update={"recorded_at": recorded_at})]
    packer = Packer(start, FRAME_S)
    for bodies in packer.bodies(recording):
        yield [event(body) for body in bodies]
    yield [event(packer.end())]


async def ingest(
    append: Callable[[Sequence[Event]], Awaitable[object]],
    recording: Recording,
    protocol: Protocol,
    patient_id: str,
    recorded_at: float | None = None,
) -> str:
    """Append `recording` for a patient, and return its new id once all of it is on disk."""
    recording_id = new_id()
    batches = recording_events(recording, protocol, patient_id, recording_id, recorded_at)
    while batch := await asyncio.to_thread(next, batches, None):
        await append(batch)
    return recording_id
