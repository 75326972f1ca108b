"""Adds up action potentials into the interference signal."""

import numpy as np
from scipy.sparse import coo_array

from scoring.recording import Floats
from twin.firing import Indices
from twin.potentials import TABLE_STEP_MM, Singles


class Interference:
    """Plays each spike's potential at that spike's own time and conduction velocity."""

    def __init__(self, potentials: Singles, rate_hz: float) -> None:
        _, self._length, channels = potentials.shape
        self._table = np.ascontiguousarray(potentials).reshape(-1, channels)
        self._rate_hz = rate_hz
        self._pending = np.zeros((0, channels), np.float32)

    def render(self, at: Floats, unit: Indices, velocity_m_s: Floats, samples: int) -> Singles:
        """The next `samples` as (channels, samples), given spikes `at` fractional samples in."""
        signal = self._sum(at, unit, velocity_m_s, max(samples, len(self._pending)))
        signal[: len(self._pending)] += self._pending
        self._pending = signal[samples:]
        return signal[:samples].T

    def _sum(self, at: Floats, unit: Indices, velocity_m_s: Floats, least: int) -> Singles:
        """One sparse product picks, and interpolates between, the table's rows for each sample."""
        if at.size == 0:
            return np.zeros((least, self._table.shape[1]), np.float32)
        pace = (1000 * velocity_m_s / self._rate_hz / TABLE_STEP_MM).astype(np.float32)[:, None]
        first = np.ceil(at)[:, None]
        ahead = np.arange(int(self._length / pace.min()) + 1, dtype=np.int32)
        position = ((first - at[:, None]).astype(np.float32) + ahead.astype(np.float32)) * pace
        inside = position < self._length - 1
        position = position[inside]
        whole = np.floor(position)
        sample = (first.astype(np.int32) + ahead)[inside]
        row = np.repeat((unit * self._length).astype(np.int32), inside.sum(axis=1))
        row += whole.astype(np.int32)
        part = position - whole
        shape = (max(least, int(first.max()) + ahead.size), len(self._table) - 1)
        before = coo_array((1 - part, (sample, row)), shape) @ self._table[:-1]
        after = coo_array((part, (sample, row)), shape) @ self._table[1:]
        return np.asarray(before + after).reshape(shape[0], -1)
