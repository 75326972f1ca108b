"""Tests of whether groups of people differ in a score, as Imrani 2021 chose them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from scoring.errors import InputError
from scoring.recording import Floats

CONDITION_P = 0.05  # below this, normality or equal variance is rejected
MIN_GROUP_SIZE = 3  # the least that the Shapiro–Wilk test accepts
_SHAPIRO_MAX_SIZE = 5000


@dataclass(frozen=True)
class GroupComparison:
    """Whether any groups differ (`p_value`), and which (`pairs`, corrected for their number)."""

    test: Literal["t-test", "Mann-Whitney", "ANOVA with Tukey", "Kruskal-Wallis with Nemenyi"]
    statistic: float
    p_value: float
    pairs: dict[tuple[str, str], float]


def compare_groups(
    groups: Mapping[str, ArrayLike], *, parametric: bool | None = None
) -> GroupComparison:
    """Compare two or more named groups, each with one value for each person.

    Two groups get Student's t-test, and more get a one-way ANOVA with Tukey's test, if every
    group passes Shapiro–Wilk and together they pass Levene. Otherwise they get Mann–Whitney,
    or Kruskal–Wallis with Nemenyi's test. `parametric` overrides that choice.
    """
    names = list(groups)
    samples = [_checked(name, values) for name, values in groups.items()]
    if len(samples) < 2:
        raise InputError(f"A comparison needs at least 2 groups, but has {len(samples)}.")
    if np.ptp(np.concatenate(samples)) == 0:
        raise InputError("Every value is the same, so there is nothing to compare.")
    if parametric and all(np.ptp(sample) == 0 for sample in samples):
        raise InputError("No group varies, so only a test of ranks can compare them.")
    if parametric is None:
        parametric = _normal_with_equal_variance(samples)
    if len(samples) == 2:
        result = stats.ttest_ind(*samples) if parametric else stats.mannwhitneyu(*samples)
        return GroupComparison(
            "t-test" if parametric else "Mann-Whitney",
            float(result.statistic),
            float(result.pvalue),
            {(names[0], names[1]): float(result.pvalue)},
        )
    result = stats.f_oneway(*samples) if parametric else stats.kruskal(*samples)
    pair_p = stats.tukey_hsd(*samples).pvalue if parametric else _nemenyi(samples)
    return GroupComparison(
        "ANOVA with Tukey" if parametric else "Kruskal-Wallis with Nemenyi",
        float(result.statistic),
        float(result.pvalue),
        {(names[a], names[b]): float(pair_p[a, b]) for a, b in combinations(range(len(names)), 2)},
    )


def _checked(name: str, values: ArrayLike) -> Floats:
    try:
        sample = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"Group {name!r} must be a list of numbers: {error}") from error
    if sample.ndim != 1 or not np.isfinite(sample).all():
        raise InputError(f"Group {name!r} must be a flat list of finite numbers.")
    if len(sample) < MIN_GROUP_SIZE:
        raise InputError(
            f"Group {name!r} has {len(sample)} values, but needs at least {MIN_GROUP_SIZE}."
        )
    return sample


def _normal_with_equal_variance(samples: list[Floats]) -> bool:
    if any(np.ptp(sample) == 0 for sample in samples):
        return False
    normality = stats.shapiro if max(map(len, samples)) <= _SHAPIRO_MAX_SIZE else stats.jarque_bera
    if any(normality(sample).pvalue < CONDITION_P for sample in samples):
        return False
    with np.errstate(divide="ignore", invalid="ignore"):
        return bool(stats.levene(*samples).pvalue >= CONDITION_P)


def _nemenyi(samples: list[Floats]) -> Floats:
    """P-values of every pair's difference in mean rank, against the studentised range."""
    sizes = np.array([len(sample) for sample in samples])
    ranks = stats.rankdata(np.concatenate(samples))
    means = np.array([part.mean() for part in np.split(ranks, np.cumsum(sizes)[:-1])])
    # The ranks' own variance is N(N + 1)/12 without ties, and corrects for them otherwise.
    error = np.sqrt(ranks.var(ddof=1) * np.add.outer(1 / sizes, 1 / sizes) / 2)
    studentised = np.abs(np.subtract.outer(means, means)) / error
    return np.asarray(stats.studentized_range.sf(studentised, len(samples), np.inf))
