"""Straight-line trends, with the uncertainty of their slope."""

from dataclasses import dataclass

import numpy as np

from scoring.recording import Floats


@dataclass(frozen=True)
class Line:
    """A least-squares line, by its value at the first and the last time.

    `error` is the standard error of their difference, `scatter` the SD about the line.
    """

    first: float
    last: float
    error: float
    scatter: float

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
    scatter = np.sqrt(residual @ residual / (times.size - 2))
    error = scatter / np.sqrt(centred @ centred)
    return Line(float(first), float(first + change), float(error), float(scatter))
