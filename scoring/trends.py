"""Straight-line trends, with the uncertainty of their slope."""

from dataclasses import dataclass

import numpy as np

from scoring.recording import Floats


@dataclass(frozen=True)
class Line:
    """A least-squares line: its value at the first and the last time, and their difference's SE."""

    first: float
    last: float
    error: float

    @property
    def change(self) -> float:
        return self.last - self.first


def fit_line(times: Floats, values: Floats) -> Line:
    """Fit `values` against at least three rising `times`."""
    scaled = (times - times[0]) / (times[-1] - times[0])
    centred = scaled - scaled.mean()
    change = centred @ values / (centred @ centred)
    first = values.mean() - change * scaled.mean()
    residual = values - first - change * scaled
    error = np.sqrt(residual @ residual / (times.size - 2) / (centred @ centred))
    return Line(float(first), float(first + change), float(error))
