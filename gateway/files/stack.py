"""Chosen channels as one signal: scaled, at one rate and of one length."""

from collections.abc import Sequence

import numpy as np

from gateway.files.channel import Channel
from scoring.recording import Floats, Signal, read_span

IN_MEMORY_VALUES = 2**23
_READ_VALUES = 2**20
_LANCZOS_LOBES = 16
_LARGEST_VALUE = 1e15  # beyond it lie only "missing" marks and damage, whose squares overflow


class Stack:
    """A `SampleSource` over `channels`, each times its gain, brought to `rate_hz`.

    Slower EMG is interpolated with a windowed sinc, which keeps its spectrum; `linear` suits
    force and acceleration. A sample's value does not depend on the span that it is read in.
    """

    def __init__(
        self,
        channels: Sequence[Channel],
        gains: Sequence[float],
        *,
        rate_hz: float,
        samples: int,
        linear: bool = False,
    ) -> None:
        self.shape = len(channels), samples
        self._channels = channels
        self._gains = np.array(gains)[:, None]
        self._linear = linear
        self._groups: dict[tuple[int, float], list[int]] = {}
        for index, channel in enumerate(channels):
            ratio = (channel.heading.rate_hz or rate_hz) / rate_hz
            self._groups.setdefault((id(channel.source), ratio), []).append(index)
        self._step = max(_READ_VALUES // max(c.source.shape[0] for c in channels), 1)

    def loaded_if_small(self) -> Signal:
        channels, samples = self.shape
        return self.read(0, samples) if channels * samples <= IN_MEMORY_VALUES else self

    def read(self, start: int, stop: int) -> Floats:
        values = np.full((self.shape[0], stop - start), np.nan)
        for first in range(start, stop, self._step):
            last = min(first + self._step, stop)
            for (_, ratio), indices in self._groups.items():
                part = self._read_group(indices, ratio, first, last)
                values[indices, first - start : first - start + part.shape[1]] = part
        values *= self._gains
        return values

    def __array__(self, dtype: object = None, copy: bool | None = None) -> Floats:
        return self.read(0, self.shape[1])

    def _read_group(self, indices: list[int], ratio: float, start: int, stop: int) -> Floats:
        if ratio == 1:
            return self._rows(indices, start, stop)
        length = self._channels[indices[0]].samples
        positions = np.arange(start, stop, dtype=np.float64) * ratio
        positions = positions[positions < length]
        if positions.size == 0:
            return np.empty((len(indices), 0))
        lobes = 1 if self._linear else _LANCZOS_LOBES
        first = max(int(positions[0]) - lobes, 0)
        span = self._rows(indices, first, int(positions[-1]) + lobes + 1)
        return _interpolate(span, positions, first, lobes)

    def _rows(self, indices: list[int], start: int, stop: int) -> Floats:
        span = read_span(self._channels[indices[0]].source, start, stop)
        rows: Floats = span[[self._channels[index].row for index in indices]]
        rows[np.abs(rows) > _LARGEST_VALUE] = np.nan
        return rows


def _interpolate(span: Floats, positions: Floats, first: int, lobes: int) -> Floats:
    """`span`, which starts at sample `first`, at fractional `positions`."""
    below = positions.astype(np.int64)
    total, weights = np.zeros((len(span), positions.size)), np.zeros(positions.size)
    for tap in range(1 - lobes, lobes + 1):
        distance = positions - below - tap
        weight = 1 - abs(distance) if lobes == 1 else np.sinc(distance) * np.sinc(distance / lobes)
        total += weight * span[:, np.clip(below + tap - first, 0, span.shape[1] - 1)]
        weights += weight
    return total / weights
