"""Fixed overlapping blocks, counted from sample 0: the only way the scorer reads samples.

The blocks depend on nothing but the sampling rate, so a result does not depend on how the
samples arrived, and memory does not grow with the length of a recording.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scoring.recording import Floats, Signal, read_span
from scoring.spans import Span

Progress = Callable[[float], None]
"""Called with the share of the work that is done, from 0 to 1."""

LARGEST_SAMPLE = 1e15  # anything beyond is a marker or corruption, and would overflow
_SEGMENTS_IN_BLOCK = 8


def stage(progress: Progress | None, start: float, stop: float) -> Progress:
    """Report one stage's own 0 to 1 as `start` to `stop` of the whole."""
    return lambda done: progress(start + done * (stop - start)) if progress else None


def read_finite(signal: Signal, start: int, stop: int) -> Floats:
    """A span of `signal` in which every infinite or absurd value counts as lost (NaN)."""
    span = read_span(signal, start, stop)
    if span.min(initial=0) > -LARGEST_SAMPLE and span.max(initial=0) < LARGEST_SAMPLE:
        return span
    return np.where(np.abs(span) < LARGEST_SAMPLE, span, np.nan)


@dataclass(frozen=True)
class Blocks:
    """Blocks of about 8 s, each read with a margin of about 1 s in which filters settle."""

    samples: int
    rate_hz: float

    @property
    def segment(self) -> int:
        """The power of two of samples that is nearest to one second."""
        return 1 << max(round(math.log2(self.rate_hz)), 4)

    @property
    def length(self) -> int:
        return _SEGMENTS_IN_BLOCK * self.segment

    def __len__(self) -> int:
        return -(-self.samples // self.length)

    def core(self, index: int) -> Span:
        return Span(index * self.length, min((index + 1) * self.length, self.samples))

    def read(self, signal: Signal, index: int) -> tuple[Floats, slice]:
        """Block `index` with its margins, and the columns of it that are its core."""
        core = self.core(index)
        start = max(core.start - self.segment, 0)
        block = read_finite(signal, start, core.stop + self.segment)
        return block, slice(core.start - start, core.stop - start)
