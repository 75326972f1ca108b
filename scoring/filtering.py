"""Zero-phase Butterworth filters and smoothing, on (channels, samples) arrays.

The filters are applied through the FFT. They equal a forward and a backward pass of the
recursive filter, and spare the command line the import of `scipy.signal`.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from scoring.recording import Floats

Band = tuple[float, float]

EMG_BAND_HZ: Band = (20.0, 450.0)
WIDE_BAND_HZ: Band = (4.0, 400.0)  # for MCI (Imrani 2021)
BAND_ORDER = 4
HIGHEST_EDGE = 0.45  # of the sampling rate
_GROUP_SAMPLES = 90_000


def band_at(rate_hz: float, band_hz: Band = EMG_BAND_HZ) -> Band:
    """`band_hz`, with its edges lowered where the sampling rate cannot hold them."""
    return min(band_hz[0], rate_hz / 8), min(band_hz[1], HIGHEST_EDGE * rate_hz)


def fast_length(samples: int) -> int:
    """A length of at least `samples` for which the FFT is quick."""
    odds = (1, 3, 5, 9, 15, 25, 27, 45, 75, 81, 135)
    return min(odd << max(math.ceil(math.log2(samples / odd)), 1) for odd in odds)


def zero_padded_rfft(signal: Floats, length: int) -> NDArray[np.complex128]:
    """As `np.fft.rfft(signal, length)`, which takes twice as long when it does the padding."""
    padded = np.zeros((*signal.shape[:-1], length))
    padded[..., : signal.shape[-1]] = signal
    return np.fft.rfft(padded)


def by_rows(method: Callable[[Floats], Floats], signal: Floats) -> Floats:
    """Apply `method` to a few channels at a time, so that its temporary arrays stay small."""
    if signal.ndim != 2 or signal.size <= _GROUP_SAMPLES:
        return method(signal)
    rows = max(_GROUP_SAMPLES // signal.shape[1] // 2 * 2, 2)  # the FFT takes rows in pairs
    return np.concatenate([method(signal[row : row + rows]) for row in range(0, len(signal), rows)])


def band_pass(signal: Floats, rate_hz: float, band_hz: Band | None = None) -> Floats:
    """4th-order Butterworth band-pass without delay, by default the EMG band. NaN stays NaN."""
    return _filtered(signal, *_band_gain(signal.shape[-1], rate_hz, band_hz or band_at(rate_hz)))


def low_pass(signal: Floats, rate_hz: float, cutoff_hz: float, order: int = 4) -> Floats:
    """Butterworth low-pass without delay. Lost samples (NaN) stay lost."""
    cutoff_hz = min(cutoff_hz, HIGHEST_EDGE * rate_hz)
    margin, warped = _padding(signal.shape[-1], order * rate_hz / cutoff_hz)
    gain = _gain(warped / math.tan(math.pi * cutoff_hz / rate_hz), order)
    level = fill_gaps(signal).mean(axis=-1, keepdims=True)
    return np.asarray(_filtered(signal, gain, margin) + level)


def _band_gain(samples: int, rate_hz: float, band_hz: Band) -> tuple[Floats, int]:
    """The band-pass's gain at each frequency, and the margin in which it settles."""
    low, high = (math.tan(math.pi * edge / rate_hz) for edge in band_hz)
    margin, warped = _padding(samples, 3 * rate_hz / band_hz[0])
    return _gain((warped**2 - low * high) / (warped * (high - low)), BAND_ORDER), margin


def _padding(samples: int, settling: float) -> tuple[int, Floats]:
    """The margin in which a filter settles, and the padded signal's pre-warped frequencies."""
    margin = min(math.ceil(settling), 4 * samples)
    cycles = np.fft.rfftfreq(fast_length(samples + 2 * margin))
    return margin, np.tan(np.pi * np.clip(cycles, 1e-9, 0.5 - 1e-9))


def _gain(distance: Floats, order: int) -> Floats:
    return np.asarray(1 / (1 + np.minimum(np.abs(distance), 1e6) ** (2 * order)))


def _filtered(signal: Floats, gain: Floats, margin: int) -> Floats:
    """Apply `gain` to the centred signal, mirrored at both ends."""
    samples, length = signal.shape[-1], 2 * (gain.size - 1)
    mirrored = np.pad(np.arange(samples), (margin, length - samples - margin), "reflect")
    before, after = mirrored[:margin], mirrored[margin + samples :]

    def of_rows(rows: Floats) -> Floats:
        filled = fill_gaps(rows)
        padded = np.concatenate([filled.take(before, -1), filled, filled.take(after, -1)], axis=-1)
        padded -= filled.mean(axis=-1, keepdims=True)
        spectrum = np.fft.rfft(padded)
        spectrum *= gain
        result = np.fft.irfft(spectrum, length)[..., margin : margin + samples]
        if filled is not rows:
            result[np.isnan(rows)] = np.nan
        return result

    return by_rows(of_rows, np.asarray(signal, dtype=np.float64))


def fill_gaps(signal: Floats) -> Floats:
    """Bridge each run of NaN with a straight line. A row with no sample becomes zeros."""
    lost = np.isnan(signal)
    if not lost.any():
        return signal
    filled = np.where(lost, 0.0, signal)
    for row, holes in zip(np.atleast_2d(filled), np.atleast_2d(lost), strict=True):
        if holes.any() and not holes.all():
            row[holes] = np.interp(np.flatnonzero(holes), np.flatnonzero(~holes), row[~holes])
    return filled


def zero_gaps(signal: Floats) -> Floats:
    """`signal` with 0 for NaN. If nothing is lost, this is `signal` itself and no copy."""
    lost = np.isnan(signal)
    return np.where(lost, 0.0, signal) if lost.any() else signal


def moving_mean(signal: Floats, width: float) -> Floats:
    """The mean over about `width` samples around each one; the window shrinks at the ends."""
    half, samples = int(width / 2), signal.shape[-1]
    sums = np.zeros((*signal.shape[:-1], samples + 1))
    np.cumsum(signal, axis=-1, out=sums[..., 1:])
    index = np.arange(samples)
    start, stop = np.maximum(index - half, 0), np.minimum(index + half + 1, samples)
    return np.asarray((sums.take(stop, axis=-1) - sums.take(start, axis=-1)) / (stop - start))


def framed(signal: Floats, length: int) -> Floats:
    """The whole frames of `length` samples, as (..., frames, length)."""
    frames = signal.shape[-1] // length
    return signal[..., : frames * length].reshape(*signal.shape[:-1], frames, length)


def ratio(top: Floats, bottom: Floats) -> Floats:
    """`top / bottom`, and 0 wherever `bottom` is not above 0."""
    shape = np.broadcast_shapes(np.shape(top), np.shape(bottom))
    return np.asarray(np.divide(top, bottom, out=np.zeros(shape), where=bottom > 0))


def mean_present(values: Floats, axis: int = 0) -> Floats:
    """The mean of what is not NaN along `axis`; NaN where nothing is."""
    lost = np.isnan(values)
    if values.size and not lost.any():
        return np.asarray(values.mean(axis=axis))
    count = np.sum(~lost, axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count, count, np.nan))
