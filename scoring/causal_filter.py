"""The live band-pass and notches, as products of small matrices.

A recursive filter is linear in its input and its state. So what it does to a short block is one
matrix, found by running SciPy's `sosfilt` on unit vectors. Multiplying by it gives the same
numbers several times faster, since it works on all channels at once.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from scoring.filtering import BAND_ORDER, band_at
from scoring.mains import harmonics_hz
from scoring.recording import Floats

NOTCH_WIDTH_HZ = 2.0
BLOCK = 50  # longer blocks cost more arithmetic, shorter ones more calls


@dataclass(frozen=True)
class CausalFilter:
    """A filter for windows of one length. A state is (channels, `settled.size`).

    Attributes:
        steps: for each block, the matrix from [state, input] to [output, next state].
        settled: the state in which a constant input of 1 leaves the filter.
    """

    steps: tuple[Floats, ...]
    settled: Floats

    def apply(self, signal: Floats, state: Floats) -> tuple[Floats, Floats]:
        """Filter (channels, samples), and return it with the next state."""
        order, at = self.settled.size, 0
        work = np.concatenate([state.T, signal.T])
        for step in self.steps:
            # In place: the next state ends up just ahead of the next block.
            span = work[at : at + len(step)]
            span[:] = step.dot(span)
            at += len(step) - order
        return work[:at].T, work[at:].T


@lru_cache(maxsize=32)
def causal_filter(rate_hz: float, mains_hz: float | None, length: int) -> CausalFilter:
    """A 4th-order Butterworth band-pass, and a notch at the mains and each of its harmonics."""
    from scipy.signal import butter, iirnotch, sosfilt, sosfilt_zi  # slow to import

    parts = [butter(BAND_ORDER, band_at(rate_hz), "bandpass", fs=rate_hz, output="sos")]
    for line_hz in harmonics_hz(mains_hz, rate_hz) if mains_hz else ():
        parts.append(np.concatenate(iirnotch(line_hz, line_hz / NOTCH_WIDTH_HZ, rate_hz)))
    sections = np.vstack(parts)
    order = 2 * len(sections)

    def step(samples: int) -> Floats:
        units = np.eye(order + samples)
        states = units[:order].reshape(len(sections), 2, -1)
        output, after = sosfilt(sections, units[order:], axis=0, zi=states)
        return np.vstack([output, after.reshape(order, -1)])

    whole, rest = divmod(length, BLOCK)
    steps = (step(BLOCK),) * whole + ((step(rest),) if rest else ())
    return CausalFilter(steps, sosfilt_zi(sections).ravel())
