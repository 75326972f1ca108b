"""The five age classes of the papers: decades from 25 to 74 years."""

import numpy as np
from numpy.typing import ArrayLike

from scoring.mfa.folds import Indices
from scoring.recording import Floats
from scoring.spans import Mask

YOUNGEST_YEARS = 25
DECADES = ("25-34", "35-44", "45-54", "55-64", "65-74")


def decade_of(ages_years: ArrayLike) -> Indices:
    """Indices into `DECADES`; an age outside them takes the nearest."""
    decades = (np.asarray(ages_years, dtype=np.float64) - YOUNGEST_YEARS) // 10
    return np.asarray(np.clip(decades, 0, len(DECADES) - 1), dtype=np.intp)


def in_decades(ages_years: ArrayLike) -> Mask:
    ages = np.asarray(ages_years)
    return np.asarray((ages >= YOUNGEST_YEARS) & (ages < YOUNGEST_YEARS + 10 * len(DECADES)))


def middle_years(decades: ArrayLike) -> Floats:
    return np.asarray(YOUNGEST_YEARS + 5.0 + 10.0 * np.asarray(decades))


def majority(decades: Indices) -> int:
    """The commonest decade. Of several as common, the one nearest to the mean vote."""
    counts = np.bincount(decades.ravel())
    leaders = np.flatnonzero(counts == counts.max())
    return int(leaders[np.abs(leaders - decades.mean()).argmin()])
