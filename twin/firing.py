"""From firing rates to discharge times, with their variability and synchronisation."""

import numpy as np
from numpy.typing import NDArray

from scoring.recording import Floats

Indices = NDArray[np.intp]

SHORTEST_INTERVAL = 0.3  # of the mean interval
SYNCHRONY_JITTER_S = 0.00167  # after Yao 2000; unverified
COMMON_INPUTS_HZ = 25.0  # assumed
FURTHEST_MOVE_S = 0.02  # assumed


class Discharges:
    """A renewal process for each unit: it fires once its rate has summed to a random interval."""

    def __init__(self, units: int, variation: float, rng: np.random.Generator) -> None:
        self._variation = variation
        self._rng = rng
        self._due = rng.random(units)

    def fire(self, rates_hz: Floats, tick_s: float) -> tuple[Floats, Indices]:
        """Times from the first tick, and units, of the spikes under `rates_hz` (ticks, units)."""
        ticks, units = rates_hz.shape
        phase = np.zeros((units, ticks + 1))
        np.cumsum(rates_hz.T * tick_s, axis=1, out=phase[:, 1:])
        total = phase[:, -1]
        marks = self._marks(total)
        fired = marks < total[:, None]
        self._due = marks[np.arange(units), fired.sum(axis=1)] - total
        unit = np.nonzero(fired)[0]
        # Lifting each unit's phase above the last lets one interpolation invert them all.
        lift = (total.max() + 1) * np.arange(units)
        lifted = (phase + lift[:, None]).ravel()
        position = np.interp(marks[fired] + lift[unit], lifted, np.arange(lifted.size))
        return (position - unit * (ticks + 1)) * tick_s, unit

    def _marks(self, total: Floats) -> Floats:
        """The phases of each unit's next spikes, reaching beyond `total`."""
        marks = self._due[:, None]
        while (short := (total - marks[:, -1]).max()) >= 0:
            noise = self._rng.standard_normal((total.size, int(short) + 3))
            intervals = np.maximum(1 + self._variation * noise, SHORTEST_INTERVAL)
            marks = np.hstack([marks, marks[:, -1:] + intervals.cumsum(axis=1)])
        return marks


def synchronise(
    times_s: Floats, unit: Indices, share: float, span_s: float, rng: np.random.Generator
) -> Floats:
    """Move `share` of the spikes to the nearest common input; mean rates stay (Yao 2000)."""
    inputs = rng.uniform(0, span_s, max(rng.poisson(COMMON_INPUTS_HZ * span_s), 1))
    chosen = np.flatnonzero(rng.random(times_s.size) < share)
    nearest = np.abs(times_s[chosen, None] - inputs).argmin(axis=1)
    _, once = np.unique(unit[chosen] * inputs.size + nearest, return_index=True)
    chosen, target = chosen[once], inputs[nearest[once]]
    target = target + SYNCHRONY_JITTER_S * rng.standard_normal(chosen.size)
    near = (np.abs(target - times_s[chosen]) < FURTHEST_MOVE_S) & (target >= 0) & (target < span_s)
    moved = times_s.copy()
    moved[chosen[near]] = target[near]
    return moved
