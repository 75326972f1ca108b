"""The bounded queue between the broker and the ledger."""

import asyncio
from collections import Counter, deque
from typing import NamedTuple

_OVERHEAD_BYTES = 256  # so that empty messages count too


class Arrival(NamedTuple):
    probe_id: str
    message: bytes
    at: float

    @property
    def size(self) -> int:
        return len(self.message) + _OVERHEAD_BYTES


class Inbox:
    """Holds up to `most_bytes`, and from any one probe one message or `probe_bytes`."""

    def __init__(self, most_bytes: int, probe_bytes: int) -> None:
        self.size = 0
        self._most_bytes, self._probe_bytes = most_bytes, probe_bytes
        self._arrivals: deque[Arrival] = deque()
        self._sizes: Counter[str] = Counter()
        self._filled = asyncio.Event()

    def put(self, arrival: Arrival) -> bool:
        """Tell whether there was room."""
        share = self._sizes[arrival.probe_id] + arrival.size
        too_much = share > max(self._probe_bytes, arrival.size)
        if too_much or self.size + arrival.size > self._most_bytes:
            return False
        self._arrivals.append(arrival)
        self._sizes[arrival.probe_id] = share
        self.size += arrival.size
        self._filled.set()
        return True

    async def take(self, most: int) -> list[Arrival]:
        """Wait for arrivals, and take the `most` oldest."""
        while not self._arrivals:
            self._filled.clear()
            await self._filled.wait()
        taken = [self._arrivals.popleft() for _ in range(min(most, len(self._arrivals)))]
        for arrival in taken:
            self.size -= arrival.size
            self._sizes[arrival.probe_id] -= arrival.size
            if not self._sizes[arrival.probe_id]:
                del self._sizes[arrival.probe_id]
        return taken
