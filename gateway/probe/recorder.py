"""Turns one source into one stream of frames, at the right pace and place in time."""

import asyncio
import time
from contextlib import aclosing
from dataclasses import dataclass, field

from gateway.probe.sources import Live, Source, in_thread, pieces_of
from gateway.probe.uplink import Uplink
from gateway.tasks import wait_at_most
from gateway.wire.bodies import DTYPES, Body, End, Samples, Start
from gateway.wire.frames import Frame
from gateway.wire.packing import Packer, describe
from scoring.errors import InputError
from scoring.protocols import Protocol
from scoring.recording import Recording

FRAME_S = 0.125
READ_AHEAD_FRAMES = 64
LONGEST_LEAD_S = 5.0


@dataclass(frozen=True)
class Take:
    """One probe's part in a recording.

    Attributes:
        origin_s: the steady clock's time of sample 0, where several probes share the recording.
        realtime: whether a source that is not live goes at its own rate, or as fast as it is taken.
    """

    recording_id: str
    pairing: int
    protocol: Protocol
    realtime: bool
    probe_count: int = 1
    origin_s: float | None = None
    stop: asyncio.Event = field(default_factory=asyncio.Event)


class Recorder:
    """A stream that breaks off gets no end frame, so that its score says it is incomplete."""

    def __init__(self, uplink: Uplink, take: Take, source: Source) -> None:
        self._uplink, self._take, self._source = uplink, take, source
        self._live = isinstance(source, Live)
        self._sequence = self._samples = 0
        self._first_sample_s = 0.0

    async def record(self) -> None:
        """Return once the last frame is in the buffer."""
        await self._queue_source()
        if not self._sequence:
            raise InputError("The source ended before it gave any samples.")
        self._queue(End(self._samples))

    async def _queue_source(self) -> None:
        packer = None
        async with aclosing(pieces_of(self._source)) as pieces:
            async for piece in pieces:
                if packer is None and self._early(piece):
                    continue
                packer = packer or await self._begin(piece)
                async for bodies in in_thread(packer.bodies(piece)):
                    if not await self._queue_paced(bodies, piece.rate_hz):
                        return
                if self._over():
                    return

    def _early(self, piece: Recording) -> bool:
        """Whether a live piece began before the recording does."""
        if not self._live or self._take.origin_s is None:
            return False
        return 0 < self._take.origin_s - (time.monotonic() - piece.duration_s) < LONGEST_LEAD_S

    async def _begin(self, piece: Recording) -> Packer:
        take, taken_s = self._take, time.monotonic() - piece.duration_s
        start = await asyncio.to_thread(describe, piece, take.protocol, whole=piece is self._source)
        self._first_sample_s = taken_s if self._live else time.monotonic()
        if take.origin_s is not None and not self._live:
            lead_s = min(max(take.origin_s - self._first_sample_s, 0), LONGEST_LEAD_S)
            self._first_sample_s += lead_s
        late_s = 0 if take.origin_s is None else max(self._first_sample_s - take.origin_s, 0)
        place = {"probe_count": take.probe_count, "offset_samples": round(late_s * piece.rate_hz)}
        self._queue(Start.checked(**dict(start) | place))
        return Packer(start, FRAME_S)

    async def _queue_paced(self, bodies: list[Samples], rate_hz: float) -> bool:
        """Tell whether the recording goes on."""
        for body in bodies:
            count = len(body.payload) // (body.rows * DTYPES[body.sample_type].itemsize)
            if not self._live:
                await self._wait_turn(
                    due_s=self._first_sample_s + (self._samples + count) / rate_hz
                )
                if self._over():
                    return False
            self._queue(body)
            self._samples += count
        return True

    async def _wait_turn(self, due_s: float) -> None:
        if self._take.realtime:
            await wait_at_most(self._take.stop, due_s - time.monotonic())
        else:
            buffer, recording_id = self._uplink.buffer, self._take.recording_id
            await self._uplink.until(
                lambda: buffer.waiting[recording_id] < READ_AHEAD_FRAMES or self._over()
            )

    def _over(self) -> bool:
        """A probe that has changed hands must not go on recording for its last patient."""
        take, uplink = self._take, self._uplink
        refused = take.recording_id in uplink.window.refused
        return take.stop.is_set() or refused or uplink.pairing != take.pairing

    def _queue(self, body: Body) -> None:
        self._uplink.queue(Frame(self._take.recording_id, self._take.pairing, self._sequence, body))
        self._sequence += 1
