"""Stretches of a recording, counted in samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Span:
    """Samples `start` to `stop`, the last left out."""

    start: int
    stop: int

    @property
    def samples(self) -> int:
        return self.stop - self.start

    def split(self, parts: int) -> list["Span"]:
        """`parts` consecutive spans of nearly equal length."""
        edges = [self.start + self.samples * part // parts for part in range(parts + 1)]
        return [Span(start, stop) for start, stop in pairwise(edges)]

    def pieces(self, longest: int) -> list["Span"]:
        """The fewest equal parts that are no longer than `longest` samples."""
        return self.split(max(-(-self.samples // longest), 1))

    def windows(self, length: int) -> Iterator["Span"]:
        """As many consecutive windows of exactly `length` samples as fit, centred in the span."""
        first = self.start + self.samples % length // 2
        for start in range(first, self.stop - length + 1, length):
            yield Span(start, start + length)

    def middle(self, longest: int) -> "Span":
        """The span itself, or its central `longest` samples."""
        start = self.start + max(self.samples - longest, 0) // 2
        return Span(start, min(start + longest, self.stop))


def spread(spans: Sequence[Span], count: int) -> list[Span]:
    """All of `spans`, or `count` of them at even steps from the first to the last."""
    picks = np.linspace(0, len(spans) - 1, min(count, len(spans))).round()
    return [spans[int(pick)] for pick in picks]


def runs(mask: Mask) -> list[Span]:
    """The stretches in which a one-dimensional `mask` is true."""
    closed = np.concatenate(([False], mask, [False]))
    edges = np.flatnonzero(closed[1:] != closed[:-1]).tolist()
    return [Span(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
