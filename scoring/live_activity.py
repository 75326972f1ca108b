"""Counts contractions while they happen, from what has been seen so far."""

import math
from collections import deque

from scoring.protocols import Protocol

# All assumed, and checked on public recordings and against the twin.
CLEAR_OF_REST = 2.5
START_SHARE = 0.3  # of the way from rest to the recent top
END_SHARE = 0.15
TOP_MEMORY_S = 20.0
AS_HARD_AS_A_RISE = 0.85


class ContractionCounter:
    """Follows an envelope, one value every `step_s`. For sit-to-stand it counts rises only."""

    def __init__(self, protocol: Protocol, step_s: float) -> None:
        self.count = 0
        self.active = False
        self._protocol = protocol
        smoothing_s, shortest_s = (0.1, 0.1) if protocol == "walking" else (0.25, 0.25)
        self._recent: deque[float] = deque(maxlen=max(round(smoothing_s / step_s), 1))
        self._shortest = max(round(shortest_s / step_s), 1)
        self._fading = math.exp(-step_s / TOP_MEMORY_S)
        self._rest, self._top = math.inf, 0.0
        self._steps, self._area, self._peak = 0, 0.0, 0.0
        self._rise_effort, self._standing = 0.0, False

    @property
    def has_rested(self) -> bool:
        """Whether the envelope has shown both rest and work."""
        return self._top > CLEAR_OF_REST * self._rest

    @property
    def in_counted(self) -> bool:
        """Whether the muscle is at work, and not in a sit-down."""
        return self.active and not self._standing

    def take(self, value: float) -> None:
        self._recent.append(value)
        if len(self._recent) != self._recent.maxlen:
            return
        level = sum(self._recent) / len(self._recent)
        self._rest = min(self._rest, level)
        self._top = max(self._top * self._fading, level)
        if self._steps:
            self._go_on(level)
        elif level > max(CLEAR_OF_REST * self._rest, self._between(START_SHARE, self._top)):
            self._steps, self._area, self._peak = 1, level, level

    def _between(self, share: float, top: float) -> float:
        return self._rest + share * (top - self._rest)

    def _go_on(self, level: float) -> None:
        self._steps += 1
        self._area += level
        self._peak = max(self._peak, level)
        if level < self._between(END_SHARE, self._peak):
            if self.active and self._protocol == "sit-to-stand":
                self._take_turn(math.sqrt(self._area * self._peak))
            self._steps, self.active = 0, False
        elif not self.active and self._steps >= self._shortest:
            self.active = True
            self.count += not self._standing

    def _take_turn(self, effort: float) -> None:
        """Sit-downs follow rises, unless one was too gentle to be seen."""
        if self._standing and effort < AS_HARD_AS_A_RISE * self._rise_effort:
            self._standing = False
            return
        self.count += self._standing
        self._standing, self._rise_effort = True, effort
