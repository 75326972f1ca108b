"""Spatial filters over an electrode grid."""

from collections.abc import Collection

import numpy as np

from scoring.grid import Grid
from scoring.recording import Floats


def laplacian(signal: Floats, grid: Grid) -> Floats:
    """Four times each inner electrode minus its four neighbours: 8 × 8 gives 36 channels."""
    at = {place: channel for channel, place in enumerate(grid.positions)}
    rows = []
    for (row, column), channel in at.items():
        cross = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
        if all(place in at for place in cross):
            rows.append(4 * signal[channel] - signal[[at[place] for place in cross]].sum(axis=0))
    return np.reshape(rows, (len(rows), signal.shape[1]))


def column_runs(grid: Grid, channels: Collection[int], length: int) -> list[list[int]]:
    """Every `length` of `channels` that follow each other up a column."""
    at = {grid.positions[channel]: channel for channel in channels}
    places = ([(row + step, column) for step in range(length)] for row, column in at)
    return [[at[place] for place in run] for run in places if all(place in at for place in run)]
