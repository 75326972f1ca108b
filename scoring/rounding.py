"""Figures cut to the digits that they can support, ready for JSON."""

import math
from collections.abc import Collection, Iterable

import numpy as np

from scoring.filtering import mean_present
from scoring.recording import Floats

DIGITS = 4


def figure(value: float) -> float:
    """`value` to four significant digits."""
    return float(f"{value:.{DIGITS}g}")


def figures(values: Iterable[float]) -> list[float]:
    return [figure(value) for value in values]


def thinned(values: Floats, points: int) -> Floats:
    """The means of at most `points` equal groups of `values`."""
    size = -(-values.size // points)
    padded = np.pad(values, (0, -values.size % size), constant_values=np.nan)
    return mean_present(padded.reshape(-1, size), axis=1)


def by_channel(values: Floats, channels: Collection[int]) -> list[float | None]:
    """`values` for the given channels, and None for the others and for NaN."""
    return [
        figure(value) if channel in channels and math.isfinite(value) else None
        for channel, value in enumerate(values)
    ]
