"""The papers' classifiers of age decade, tuned and cross-validated."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scoring.errors import InputError
from scoring.mfa.decades import DECADES, decade_of, in_decades, majority, middle_years
from scoring.mfa.folds import FOLDS, Indices, fold_numbers, splits
from scoring.recording import Floats

CLASSIFIERS = ("knn", "svm", "random-forest", "mlp", "logistic", "lda", "cart", "naive-bayes")


@dataclass(frozen=True, eq=False)
class Classification:
    """How a classifier did on rows that it had not seen. A person takes their rows' majority.

    Attributes:
        decades: each person's class, such as "55-64".
        accuracy, row_accuracy: the share of people, and of rows, in the right decade.
        error_years: the mean distance from a person's age to the middle of their class.
        confusion: counts of people, (true decade, decade given).
    """

    decades: list[str]
    accuracy: float
    row_accuracy: float
    error_years: float
    confusion: Indices


def classify_decades(
    inputs: Sequence[ArrayLike],
    ages_years: ArrayLike,
    classifier: str,
    *,
    folds: int = FOLDS,
    split_by_row: bool = False,
) -> Classification:
    """Cross-validate one of `CLASSIFIERS`, with a grid search inside each training fold.

    Args:
        inputs: for each person, (rows, features), such as one of `classifier_inputs`.
        ages_years: for each person, from 25 to 74.
        split_by_row: lets one person's rows fall on both sides of a fold. The classifier then
            recognises people instead of ages, so use it only to see how much that would claim.
    """
    rows, person, ages = _stacked(inputs, ages_years)
    if classifier not in CLASSIFIERS:
        raise InputError(f"classifier is {classifier!r}, but must be {', '.join(CLASSIFIERS)}.")
    decades = decade_of(ages)
    counts = np.unique(decades, return_counts=True)[1]
    if folds < 3 or len(counts) < 2 or counts.min() < 3:
        raise InputError(
            "Cross-validation needs 3 folds, 2 decades, and 3 people in each decade, but has "
            f"{folds} folds and decades of {', '.join(map(str, counts))} people."
        )
    units = np.arange(len(rows)) if split_by_row else person
    numbers, given = fold_numbers(units, ages[person], folds), np.empty(len(rows), dtype=np.intp)
    for train, test in splits(numbers):
        fitted = _tuned(classifier, rows[train], decades[person][train], numbers[train])
        given[test] = fitted.predict(rows[test])
    voted = np.array([majority(given[person == each]) for each in range(len(ages))])
    confusion = np.zeros((len(DECADES),) * 2, dtype=np.intp)
    np.add.at(confusion, (decades, voted), 1)
    return Classification(
        decades=[DECADES[decade] for decade in voted],
        accuracy=float(np.mean(voted == decades)),
        row_accuracy=float(np.mean(given == decades[person])),
        error_years=float(np.abs(middle_years(voted) - ages).mean()),
        confusion=confusion,
    )


def _stacked(inputs: Sequence[ArrayLike], ages_years: ArrayLike) -> tuple[Floats, Indices, Floats]:
    """All rows, the person of each row, and the age of each person."""
    try:
        blocks = [np.atleast_2d(np.asarray(block, dtype=np.float64)) for block in inputs]
        rows, ages = np.vstack(blocks), np.asarray(ages_years, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"inputs must be numbers, as many features for each: {error}") from error
    if rows.ndim != 2 or not np.isfinite(rows).all() or not all(block.size for block in blocks):
        raise InputError("Each person's inputs must be finite, and shaped (rows, features).")
    if ages.shape != (len(blocks),) or not in_decades(ages).all():
        raise InputError(f"ages_years must be {len(blocks)} ages, each from 25 to 74.")
    return rows, np.repeat(np.arange(len(blocks)), [len(block) for block in blocks]), ages


def _tuned(classifier: str, rows: Floats, decades: Indices, folds: Indices) -> Any:
    """The candidate that does best on every third of the training folds, fitted on them all."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    held = np.isin(folds, np.unique(folds)[::3])
    options = [make_pipeline(StandardScaler(), c) for c in _candidates(classifier, (~held).sum())]

    def score(option: Any) -> float:
        return float(option.fit(rows[~held], decades[~held]).score(rows[held], decades[held]))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the cap on epochs is deliberate
        return (max(options, key=score) if len(options) > 1 else options[0]).fit(rows, decades)


def _candidates(classifier: str, rows: int) -> list[Any]:
    """The papers do not print their search grids, so these are ours."""
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.linear_model import LogisticRegression
    from sklearn.naive_bayes import GaussianNB
    from sklearn.neighbors import KNeighborsClassifier
    from sklearn.neural_network import MLPClassifier
    from sklearn.svm import SVC
    from sklearn.tree import DecisionTreeClassifier

    candidates: dict[str, list[Any]] = {
        "knn": [KNeighborsClassifier(k) for k in (1, 5, 15, 45) if k <= rows],
        "svm": [SVC(C=penalty) for penalty in (1, 10)],
        "random-forest": [
            RandomForestClassifier(50, min_samples_leaf=leaf, random_state=0) for leaf in (1, 8)
        ],
        "mlp": [
            MLPClassifier((32,), alpha=alpha, learning_rate_init=0.01, max_iter=50, random_state=0)
            for alpha in (0.1, 3)
        ],
        "logistic": [LogisticRegression(max_iter=1000)],
        "lda": [LinearDiscriminantAnalysis()],
        "cart": [DecisionTreeClassifier(max_depth=depth, random_state=0) for depth in (3, 6, None)],
        "naive-bayes": [GaussianNB()],
    }
    return candidates[classifier]
