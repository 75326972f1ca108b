"""Features of a signal while it arrives: causal filters, and windows counted from sample 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.signal import butter, iirnotch, sosfilt, sosfilt_zi

from scoring.filtering import BAND_ORDER, band_at
from scoring.mains import harmonics_hz
from scoring.recording import Floats
from scoring.spectrum import hann

WINDOW_S = 0.25
NOTCH_WIDTH_HZ = 2.0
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


@lru_cache(maxsize=32)
def _sections(rate_hz: float, mains_hz: float | None) -> tuple[Floats, Floats]:
    """The band-pass and the notches, with the state in which a level of 1 would leave them."""
    sections = [butter(BAND_ORDER, band_at(rate_hz), "bandpass", fs=rate_hz, output="sos")]
    for line_hz in harmonics_hz(mains_hz, rate_hz) if mains_hz else ():
        sections.append(np.concatenate(iirnotch(line_hz, line_hz / NOTCH_WIDTH_HZ, rate_hz)))
    stacked = np.vstack(sections)
    return stacked, sosfilt_zi(stacked)[:, None, :]


class RollingFeatures:
    """Cuts a stream into windows, so that the result does not depend on the size of its packets."""

    def __init__(self, rate_hz: float, mains_hz: float | None = None) -> None:
        self.rate_hz = rate_hz
        self.length = max(round(WINDOW_S * rate_hz), 4)
        self._taper = hann(self.length)
        self._hz = np.fft.rfftfreq(self.length, 1 / rate_hz)
        self._pending: Floats | None = None
        self._index = 0
        self._next_sample = 0
        self.notch(mains_hz)

    def notch(self, mains_hz: float | None) -> None:
        """Remove this mains frequency and its harmonics from the next window on."""
        self.mains_hz = mains_hz
        self._sos, self._settled = _sections(self.rate_hz, mains_hz)
        self._state = np.full_like(self._settled, np.nan)

    def push(self, first_sample: int, samples: Floats) -> Iterator[Window]:
        """Take (channels, samples), and yield the windows that are complete.

        Samples that were skipped are lost; a window with no sample at all is left out.
        """
        skipped = max(self._next_sample - first_sample, 0)
        at, stop = first_sample + skipped, first_sample + samples.shape[1]
        while at < stop:
            index, offset = divmod(at, self.length)
            if self._pending is not None and index != self._index:
                yield self._finish(self._pending)
            if self._pending is None:
                if at != self._next_sample:
                    self._state = np.full_like(self._settled, np.nan)
                self._pending, self._index = np.full((len(samples), self.length), np.nan), index
            count = min(self.length - offset, stop - at)
            taken = at - first_sample
            self._pending[:, offset : offset + count] = samples[:, taken : taken + count]
            at = self._next_sample = at + count
            if offset + count == self.length:
                yield self._finish(self._pending)

    def _finish(self, raw: Floats) -> Window:
        self._pending = None
        with np.errstate(all="ignore"):
            # A filter starts, and starts again after a gap, as if its first sample had always been.
            state = np.where(np.isfinite(self._state), self._state, self._settled * raw[:, :1])
            clean, self._state = sosfilt(self._sos, raw, zi=state)
            return Window(self._index, raw, clean, self._features(clean))

    def _features(self, clean: Floats) -> Floats:
        length, table = self.length, np.empty((len(FEATURES), len(clean)))
        mean = clean.sum(axis=1) / length
        centred = clean - mean[:, None]
        squares = centred * centred
        variance = squares.sum(axis=1) / length + _TINY
        negative = clean < 0
        table[0] = np.sqrt(variance - _TINY + mean * mean)
        table[1] = np.abs(clean).sum(axis=1) / length
        table[2] = table[1] * (length / self.rate_hz)
        table[3] = np.abs(clean[:, 1:] - clean[:, :-1]).sum(axis=1)
        table[4] = np.count_nonzero(negative[:, 1:] != negative[:, :-1], axis=1)
        table[5] = np.vecdot(squares, centred) / (length * variance * np.sqrt(variance))
        table[6] = np.vecdot(squares, squares) / (length * variance * variance) - 3
        table[7], table[8] = self._frequencies(clean)
        table[:, ~np.isfinite(variance)] = np.nan
        return table

    def _frequencies(self, clean: Floats) -> tuple[Floats, Floats]:
        """MNF, and MDF interpolated inside its bin."""
        transform = np.fft.rfft(clean * self._taper)
        power = transform.real**2 + transform.imag**2
        below = power.cumsum(axis=1)
        total = below[:, -1] + _TINY
        half = total / 2
        channels, bins = np.arange(len(clean)), (below >= half[:, None]).argmax(axis=1)
        inside = (below[channels, bins] - half) / (power[channels, bins] + _TINY)
        return power @ self._hz / total, np.maximum(bins + 0.5 - inside, 0) * self._hz[1]
