"""Cross-validation folds that keep each person's recordings together."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scoring.recording import Floats
from scoring.spans import Mask

FOLDS = 10  # Imrani 2021

Indices = NDArray[np.intp]


def fold_numbers(people: ArrayLike, ages_years: Floats, count: int = FOLDS) -> Indices:
    """The fold of each row. People are dealt out in order of age, so every fold has all ages."""
    _, person = np.unique(np.asarray(people), return_inverse=True)
    mean_ages = np.bincount(person, ages_years) / np.bincount(person)
    rank = np.argsort(np.argsort(mean_ages, kind="stable"))
    return np.asarray(rank[person] % count)


def splits(folds: Indices) -> Iterator[tuple[Mask, Mask]]:
    """For each fold, the rows to train on and the rows to test."""
    for fold in np.unique(folds):
        yield folds != fold, folds == fold
