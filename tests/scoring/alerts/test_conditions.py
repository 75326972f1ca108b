import re

import pytest

from scoring.alerts import conditions
from scoring.alerts.kinds import DAY_S
from scoring.alerts.wording import WORDING


@pytest.mark.parametrize(("score", "found"), [(30, False), (30.1, None), (49.9, None), (50, True)])
def test_fatigue_alerts_from_50_and_clears_at_30(score, found):
    assert conditions.high_fatigue(score) is found


@pytest.mark.parametrize(
    ("scores", "found"),
    [
        ([50] * 5, True),
        ([99] * 4, False),
        ([99, 99, 49, 99, 99], False),
        ([99] * 4 + [None], False),
    ],
)
def test_a_running_fatigue_score_must_stay_high(scores, found):
    assert conditions.high_live_fatigue(scores) is found


@pytest.mark.parametrize(
    ("pct", "found"), [(0, True), (15, True), (16, None), (29, None), (30, False)]
)
def test_the_battery_alerts_at_15_and_clears_at_30(pct, found):
    assert conditions.low_battery(pct) is found


@pytest.mark.parametrize(("faulty", "found"), [(10, False), (11, None), (24, None), (25, True)])
def test_contact_alerts_from_a_quarter_of_channels_and_clears_at_a_tenth(faulty, found):
    assert conditions.poor_contact(["flat"] * faulty + ["good"] * (100 - faulty)) is found


def test_silence_begins_once_the_limit_has_passed():
    assert not conditions.is_silent(14 * DAY_S, 14)
    assert conditions.is_silent(14 * DAY_S + 1, 14)
    assert not conditions.is_silent(1000 * DAY_S, None)


def test_the_words_that_leave_the_app_hold_no_figure():
    assert not [text for wording in WORDING.values() for text in wording if re.search(r"\d", text)]
