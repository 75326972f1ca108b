import numpy as np
import pytest

from scoring.alerts.decline import VISIT_S, Reading, assess, episodes_of, retest_sd
from scoring.alerts.kinds import WEEK_S

STABLE = [0] * 16


def weekly(excesses, sd_years=3.0):
    """Readings of somebody who ages as usual, but for `excesses`."""
    return [
        Reading(week * WEEK_S, 70 + week * 7 / 365.25 + excess, sd_years)
        for week, excess in enumerate(excesses)
    ]


def status(excesses, **options):
    return assess(weekly(excesses, **options)).status


def episode_weeks(excesses):
    episodes = episodes_of(weekly(excesses))
    return [(one.raised_at / WEEK_S, one.ended_at and one.ended_at / WEEK_S) for one in episodes]


def test_a_baseline_takes_three_visits():
    assert [status([0] * n) for n in range(4)] == ["building"] * 3 + ["steady"]


def test_one_bad_test_is_watched_but_never_a_decline():
    assert status([*STABLE, 60]) == "watch"
    assert episode_weeks([*STABLE, 60, *STABLE]) == []


@pytest.mark.parametrize(("count", "under", "over"), [(2, 6.8, 6.9), (3, 5.8, 5.9), (4, 5.1, 5.2)])
def test_more_visits_confirm_a_smaller_decline(count, under, over):
    assert status(STABLE + [under] * count) != "declined"
    assert status(STABLE + [over] * count) == "declined"


def test_a_short_baseline_needs_a_larger_decline():
    assert [status([0, 0, 0, x, x]) for x in (8.2, 8.3)] == ["watch", "declined"]


def test_a_decline_under_three_years_is_ignored_however_precise_the_model():
    assert status(STABLE + [2.9] * 4, sd_years=0.1) == "steady"
    assert status(STABLE + [3.1] * 4, sd_years=0.1) == "declined"


@pytest.mark.parametrize("stray", [-40, 40])
def test_one_botched_test_in_the_baseline_neither_hides_nor_fakes_a_decline(stray):
    assert episode_weeks([0, stray, *STABLE, 10, 10]) == [(19, None)]


def test_somebody_who_always_scatters_is_judged_by_their_own_scatter():
    assert status([*[-8, 8] * 8, 0, 0, 9, 9]) != "declined"
    assert status([*STABLE, 0, 0, 9, 9]) == "declined"


@pytest.mark.parametrize(("apart_s", "found"), [(VISIT_S - 1, "watch"), (VISIT_S, "declined")])
def test_a_repeat_in_the_same_sitting_confirms_nothing(apart_s, found):
    readings = weekly([*STABLE, 20])
    repeat = Reading(readings[-1].at + apart_s, readings[-1].years, 3)
    assert assess([repeat, *readings]).status == found


def test_ordinary_ageing_is_no_decline():
    assert episode_weeks([0] * 52 * 8) == []


def test_a_slow_decline_does_not_drag_the_baseline_along():
    ((week, _),) = episode_weeks([0.12 * week for week in range(100)])
    assert week < 52


def test_a_lasting_decline_is_one_episode_even_with_a_good_day():
    assert episode_weeks(STABLE + [12] * 5 + [-3] + [12] * 30) == [(17, None)]


def test_three_usual_visits_end_an_episode_and_a_relapse_begins_another():
    assert episode_weeks(STABLE + [12] * 4 + [0] * 5 + [12] * 2) == [(17, 22), (26, None)]


def test_losing_a_real_gain_is_a_decline():
    assert episode_weeks(STABLE + [-12] * 12 + [0] * 2) == [(29, None)]


def test_the_change_is_that_of_the_confirming_visits():
    assert assess(weekly([*STABLE, 10, 14])).change_years == pytest.approx(12)


def test_a_model_with_no_retest_error_falls_back_on_its_interval():
    assert retest_sd(None, 60, 92.9) == pytest.approx(10)
    assert retest_sd(4, 60, 92.9) == 4


def test_pure_noise_gives_under_one_alert_in_five_years():
    noise = np.random.default_rng(0).normal(0, 3, (150, 52))
    assert 0 < sum(len(episode_weeks(year)) for year in noise) < 0.2 * len(noise)
