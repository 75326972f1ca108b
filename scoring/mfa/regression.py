"""Ridge regression from features to age, and the distance of features from those it learnt.

The model is linear on purpose: it extrapolates in a straight line, and a clinic's few dozen
people are enough to fit it.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import PositiveFloat, model_validator

from scoring.mfa.folds import fold_numbers, splits
from scoring.part import Part
from scoring.recording import Floats

PENALTIES = np.logspace(0, 4, 17)
PENALTY_FOLDS = 5
# Assumed:
LIMIT_SD = 5.0  # no single feature pulls an estimate further than this many of its SDs would
MOST_AXES = 24
PEOPLE_PER_AXIS = 5
LEAST_VARIANCE = 0.05  # of a standardised feature; a smaller one would make any direction alarming
DIGITS = 6


class Regression(Part):
    """Years are `intercept_years + weights · (x − mean) / scale`.

    `axes` are the principal axes of the standardised training features, with their `variances`;
    every other direction has `other_variance` (Tipping and Bishop 1999).
    """

    features: tuple[str, ...]
    mean: tuple[float, ...]
    scale: tuple[PositiveFloat, ...]
    weights: tuple[float, ...]
    intercept_years: float
    axes: tuple[tuple[float, ...], ...]
    variances: tuple[PositiveFloat, ...]
    other_variance: PositiveFloat

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        sizes = {len(row) for row in (self.features, self.mean, self.scale, self.weights)}
        if len(sizes | set(map(len, self.axes))) > 1 or len(self.axes) != len(self.variances):
            raise ValueError("its arrays differ in length")
        if not (self.features and self.axes):
            raise ValueError("its arrays are empty")
        return self

    def years(self, rows: Floats) -> Floats:
        """The estimate for each row of (recordings, features)."""
        limited = np.clip(self._standardised(rows), -LIMIT_SD, LIMIT_SD)
        return np.asarray(self.intercept_years + limited @ self.weights)

    def distance(self, rows: Floats) -> Floats:
        """Each row's Mahalanobis distance from the training set, which averages about 1."""
        standardised, axes = self._standardised(rows), np.array(self.axes)
        along = standardised @ axes.T
        across = standardised - along @ axes
        squares = (along**2 / self.variances).sum(-1) + (across**2).sum(-1) / self.other_variance
        return np.asarray(np.sqrt(squares / len(self.features)))

    def _standardised(self, rows: Floats) -> Floats:
        return np.asarray((rows - self.mean) / self.scale)


def fit_regression(
    names: Sequence[str], rows: Floats, ages_years: Floats, people: ArrayLike
) -> Regression:
    """Fit on (recordings, features), with the penalty that best predicts people left out."""
    mean, scale = rows.mean(axis=0), np.maximum(rows.std(axis=0), 1e-6)
    standardised = np.clip((rows - mean) / scale, -LIMIT_SD, LIMIT_SD)
    errors = np.zeros(len(PENALTIES))
    for train, test in splits(fold_numbers(people, ages_years, PENALTY_FOLDS)):
        weights, intercepts = _ridge_path(standardised[train], ages_years[train])
        errors += ((standardised[test] @ weights + intercepts - ages_years[test, None]) ** 2).sum(0)
    weights, intercepts = _ridge_path(standardised, ages_years)
    best = errors.argmin()

    variances, axes = np.linalg.eigh(standardised.T @ standardised / len(rows))
    kept = np.unique(np.asarray(people)).size // PEOPLE_PER_AXIS
    kept = max(1, min(kept, MOST_AXES, len(names) // 2))
    return Regression(
        features=tuple(names),
        mean=rounded(mean),
        scale=rounded(scale),
        weights=rounded(weights[:, best]),
        intercept_years=round(float(intercepts[best]), DIGITS),
        axes=tuple(rounded(axis) for axis in axes.T[-kept:]),
        variances=rounded(np.maximum(variances[-kept:], LEAST_VARIANCE)),
        other_variance=rounded([max(variances[:-kept].mean(), LEAST_VARIANCE)])[0],
    )


def rounded(values: ArrayLike) -> tuple[float, ...]:
    """To the significant digits that a model file keeps."""
    return tuple(float(f"{value:.{DIGITS}g}") for value in np.asarray(values))


def _ridge_path(rows: Floats, ages_years: Floats) -> tuple[Floats, Floats]:
    """Weights (features, penalties) and intercepts (penalties,) for all of `PENALTIES`."""
    centre = rows.mean(axis=0)
    centred = rows - centre
    variances, axes = np.linalg.eigh(centred.T @ centred)
    pull = axes.T @ centred.T @ (ages_years - ages_years.mean())
    weights = axes @ (pull[:, None] / (variances[:, None] + PENALTIES))
    return weights, ages_years.mean() - centre @ weights
