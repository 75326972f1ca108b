"""Aligning a torque signal with the EMG, and its steadiness."""

import numpy as np

from scoring.filtering import fill_gaps
from scoring.recording import Floats

LONGEST_LAG_S = 3.0  # assumed


def torque_lag_s(envelope: Floats, torque: Floats, rate_hz: float) -> float:
    """How much later `torque` shows what `envelope` shows, by cross-correlation.

    Both are one-dimensional, at `rate_hz`, and should hold a few brisk contractions. The torque
    may have either sign.
    """
    emg, force = (row - np.median(row) for row in (fill_gaps(envelope), fill_gaps(torque)))
    length = emg.size + force.size
    match = np.fft.irfft(np.fft.rfft(force, length) * np.fft.rfft(emg, length).conj(), length)
    longest = min(round(LONGEST_LAG_S * rate_hz), emg.size - 1, force.size - 1)
    lags = np.array(sorted(range(-longest, longest + 1), key=abs))
    return float(lags[np.abs(match[lags]).argmax()] / rate_hz)


def variation_pct(torque: Floats) -> float | None:
    """The coefficient of variation, or None if the samples are lost or swing about zero."""
    present = torque[~np.isnan(torque)]
    if not present.size or abs(present.mean()) <= present.std():
        return None
    return float(100 * present.std() / abs(present.mean()))
