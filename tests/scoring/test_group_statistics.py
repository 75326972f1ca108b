import numpy as np
import pytest
from scipy import stats

from scoring.errors import InputError
from scoring.group_statistics import compare_groups

BELL = stats.norm.ppf(np.linspace(0.02, 0.98, 25))
SKEWED = np.exp(2 * BELL)


def test_normal_groups_get_anova_and_tukey_finds_the_odd_one():
    result = compare_groups({"a": BELL, "b": BELL + 0.1, "c": BELL + 2})
    assert result.test == "ANOVA with Tukey"
    assert result.statistic == pytest.approx(25 * np.var([0, 0.1, 2], ddof=1) / BELL.var(ddof=1))
    assert result.pairs["a", "b"] > 0.5
    assert max(result.pairs["a", "c"], result.pairs["b", "c"], result.p_value) < 0.001


@pytest.mark.parametrize("third", [SKEWED, 10 * BELL], ids=["skewed", "wider"])
def test_a_failed_condition_falls_back_to_ranks(third):
    result = compare_groups({"a": BELL, "b": BELL + 1, "c": third})
    assert result.test == "Kruskal-Wallis with Nemenyi"


def test_nemenyi_matches_the_tabled_critical_range():
    # Mean ranks 3, 8 and 13 give studentised ranges of 2.5 and 5. For three groups the tables
    # have 2.902 at 10 % and 4.120 at 1 %.
    groups = {"a": range(5), "b": range(5, 10), "c": range(10, 15)}
    result = compare_groups(groups, parametric=False)
    assert result.statistic == pytest.approx(12.5)
    assert result.pairs["a", "b"] == pytest.approx(stats.studentized_range.sf(2.5, 3, np.inf))
    assert result.pairs["a", "b"] > 0.1
    assert result.pairs["a", "c"] < 0.01


def test_two_normal_groups_get_a_t_test():
    result = compare_groups({"a": BELL + 1, "b": BELL})
    assert result.test == "t-test"
    assert result.statistic == pytest.approx(1 / np.sqrt(2 * BELL.var(ddof=1) / 25))


def test_two_skewed_groups_get_mann_whitney():
    result = compare_groups({"a": SKEWED + 100, "b": SKEWED})
    assert (result.test, result.statistic) == ("Mann-Whitney", 25 * 25)
    assert result.pairs == {("a", "b"): result.p_value}


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ({"a": BELL}, "at least 2 groups"),
        ({"a": BELL, "b": [1, 2]}, "'b' has 2 values"),
        ({"a": BELL, "b": [1, 2, np.nan]}, "finite"),
        ({"a": BELL, "b": ["x", "y", "z"]}, "list of numbers"),
        ({"a": [1, 1, 1], "b": [1, 1, 1]}, "nothing to compare"),
    ],
)
def test_unusable_groups_are_refused_with_the_cause(groups, cause):
    with pytest.raises(InputError, match=cause):
        compare_groups(groups)
