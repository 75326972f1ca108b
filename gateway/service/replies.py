"""Acknowledgements, gathered so that one covers several frames, and refusals."""

import asyncio
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from gateway import metrics
from gateway.wire.bodies import Samples
from gateway.wire.frames import Frame
from gateway.wire.limits import FrameRefused
from gateway.wire.messages import Ack, Refusal, as_ranges
from gateway.wire.topics import topic

HOLD_S = 0.5
HOLD_FRAMES = 8
HOLD_BYTES = 128 * 1024
LOG_EVERY_S = 10.0

logger = logging.getLogger(__name__)

Send = Callable[[str, bytes], None]


@dataclass(slots=True)
class _Owed:
    sequences: list[int] = field(default_factory=list)
    size: int = 0
    urgent: bool = False


class Replies:
    """Tells probes what became of their frames. `flush_later` must be kept running."""

    def __init__(self, send: Send) -> None:
        self._send = send
        self._owed: dict[tuple[str, str], _Owed] = {}
        self._quiet_until: dict[str, float] = {}

    def acknowledge(self, committed: list[tuple[str, Frame]]) -> None:
        """Answer at once where a probe may be waiting, and otherwise within `HOLD_S`."""
        for probe_id, frame in committed:
            owed = self._owed.setdefault((probe_id, frame.recording_id), _Owed())
            owed.sequences.append(frame.sequence)
            if isinstance(frame.body, Samples):
                owed.size += len(frame.body.payload)
                owed.urgent |= len(owed.sequences) >= HOLD_FRAMES or owed.size >= HOLD_BYTES
            else:
                owed.urgent = True
        self._flush([stream for stream, owed in self._owed.items() if owed.urgent])

    async def flush_later(self) -> None:
        await asyncio.sleep(HOLD_S)
        self._flush(list(self._owed))

    def refuse(self, probe_id: str, refused: FrameRefused) -> None:
        metrics.REFUSALS.labels(refused.code).inc()
        recording_id, sequence = refused.frame or (None, None)
        refusal = Refusal(
            code=refused.code, reason=str(refused), recording_id=recording_id, sequence=sequence
        )
        self._send(topic(probe_id, "replies"), refusal.pack())
        if (now := time.monotonic()) >= self._quiet_until.get(refused.code, 0):
            self._quiet_until[refused.code] = now + LOG_EVERY_S
            logger.warning("Refused a frame of probe %s: %s.", probe_id, refused.code)

    def _flush(self, streams: list[tuple[str, str]]) -> None:
        for probe_id, recording_id in streams:
            sequences = as_ranges(self._owed.pop((probe_id, recording_id)).sequences)
            ack = Ack(recording_id=recording_id, sequences=sequences)
            self._send(topic(probe_id, "replies"), ack.pack())
