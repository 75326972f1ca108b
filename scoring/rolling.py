"""Features of a signal while it arrives: causal filters, and windows counted from sample 0."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from scoring.causal_filter import causal_filter
from scoring.recording import Floats
from scoring.spectrum import hann

WINDOW_S = 0.25
FEATURES = (
    "rms",
    "arv",
    "iemg",
    "waveform_length",
    "zero_crossings",
    "skewness",
    "kurtosis",
    "mnf_hz",
    "mdf_hz",
)
_TINY = 1e-100


@dataclass(frozen=True)
class Window:
    """Window `index`, as (channels, samples) before and after filtering.

    `features` is (features, channels) in the order of `FEATURES`, and NaN for a channel that lost
    a sample here.
    """

    index: int
    raw: Floats
    clean: Floats
    features: Floats


class RollingFeatures:
    """Cuts a stream into windows, so that the result does not depend on the size of its packets.

    Windows are kept sample after sample in memory, as frames are. Every step then runs along all
    channels at once.
    """

    def __init__(self, rate_hz: float, mains_hz: float | None = None) -> None:
        self.rate_hz = rate_hz
        self.length = max(round(WINDOW_S * rate_hz), 4)
        self._ones, self._shares = np.ones(self.length - 1), np.full(self.length, 1 / self.length)
        self._hz = np.fft.rfftfreq(self.length, 1 / rate_hz)
        self._pending: Floats | None = None
        self._index = 0
        self._next_sample = 0
        self.notch(mains_hz)

    def notch(self, mains_hz: float | None) -> None:
        """Remove this mains frequency and its harmonics from the next window on."""
        self.mains_hz = mains_hz
        self._filter = causal_filter(self.rate_hz, mains_hz, self.length)
        self._state: Floats | None = None

    def push(self, first_sample: int, samples: Floats) -> Iterator[Window]:
        """Take (channels, samples), and yield the windows that are complete.

        Samples that were skipped are lost; a window with no sample at all is left out.
        """
        at, stop = max(first_sample, self._next_sample), first_sample + samples.shape[1]
        while at < stop:
            index, offset = divmod(at, self.length)
            if self._pending is not None and index != self._index:
                yield self._finish(self._pending)
            if self._pending is None:
                if at != self._next_sample:
                    self._state = None
                self._pending = np.full((len(samples), self.length), np.nan, order="F")
                self._index = index
            count = min(self.length - offset, stop - at)
            taken = at - first_sample
            self._pending[:, offset : offset + count] = samples[:, taken : taken + count]
            at = self._next_sample = at + count
            if offset + count == self.length:
                yield self._finish(self._pending)

    def _finish(self, raw: Floats) -> Window:
        self._pending, state = None, self._state
        with np.errstate(all="ignore"):
            if state is None or not math.isfinite(state.sum()):
                # A filter starts, and starts again after a gap, as if its first sample always was.
                fresh = raw[:, :1] * self._filter.settled
                state = fresh if state is None else np.where(np.isfinite(state), state, fresh)
            clean, self._state = self._filter.apply(raw, state)
            return Window(self._index, raw, clean, self._features(clean.T))

    def _features(self, x: Floats) -> Floats:
        """`x` is (samples, channels). A product is NumPy's quickest sum or mean of its rows."""
        length, ones, table = self.length, self._ones, np.empty((len(FEATURES), x.shape[1]))
        squares, scratch = x * x, np.abs(x)
        mean, power = self._shares @ x, self._shares @ squares
        table[1] = self._shares @ scratch
        third = self._shares @ np.multiply(squares, x, out=scratch)
        fourth = self._shares @ np.multiply(squares, squares, out=scratch)
        steps = np.subtract(x[1:], x[:-1], out=scratch[1:])
        table[3] = ones @ np.abs(steps, out=steps)
        negative = x < 0
        table[4] = ones @ (negative[1:] != negative[:-1])
        table[0], table[2] = np.sqrt(power), table[1] * (length / self.rate_hz)
        shift = mean * mean
        variance = power - shift + _TINY
        central_third = third - mean * (3 * variance + shift)
        central_fourth = fourth - 4 * mean * central_third - shift * (6 * variance + shift)
        table[5], table[6] = central_third / variance**1.5, central_fourth / variance**2 - 3
        table[7], table[8] = self._frequencies(np.multiply(x, _tapers(*x.shape), out=scratch))
        if not math.isfinite(np.add.reduce(fourth)):
            table[:, ~np.isfinite(fourth)] = np.nan
        return table

    def _frequencies(self, tapered: Floats) -> tuple[Floats, Floats]:
        """MNF, and MDF interpolated inside its bin."""
        power = np.abs(np.fft.rfft(tapered, axis=0)) ** 2
        below = _running_sums(power)
        total = below[-1] + _TINY
        half = total / 2
        bins = (below >= half).argmax(axis=0), np.arange(power.shape[1])
        inside = (below[bins] - half) / (power[bins] + _TINY)
        return self._hz @ power / total, np.maximum(bins[0] + 0.5 - inside, 0) * self._hz[1]


def _running_sums(rows: Floats) -> Floats:
    """Down each column. Taken as complex numbers, two columns cost as much as one."""
    if rows.shape[1] % 2:
        return rows.cumsum(axis=0)
    return np.ascontiguousarray(rows).view(np.complex128).cumsum(axis=0).view(np.float64)


@lru_cache(maxsize=8)
def _tapers(length: int, channels: int) -> Floats:
    """One for each channel, which is quicker than broadcasting one along short rows."""
    return np.repeat(hann(length)[:, None], channels, axis=1)
