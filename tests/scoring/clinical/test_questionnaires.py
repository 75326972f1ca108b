import pytest
from pydantic import TypeAdapter, ValidationError

from scoring.clinical.answers import Answers, score_answers
from scoring.clinical.ipaq import AGE_CAVEAT, IpaqLong, IpaqShort

SARC_F_ITEMS = ("lifting", "walking", "rising", "stairs", "falls")


def score(kind, age_years=50, **fields):
    return score_answers(TypeAdapter(Answers).validate_python({"kind": kind, **fields}), age_years)


def sarc_f(*points):
    return score("sarc-f", **dict(zip(SARC_F_ITEMS, points, strict=False)))


def ipaq(form=IpaqShort, age_years=50, **bouts):
    answers = {name: bouts.get(name, (0, 0)) for name in form.items}
    fields = {name: {"days": d, "minutes": m} for name, (d, m) in answers.items()}
    return score(form.model_fields["kind"].default, age_years, **fields)


def met_minutes(form=IpaqShort, **bouts):
    return ipaq(form, **bouts).values["ipaq_met_min_week"]


def refused_field(action):
    with pytest.raises(ValidationError) as refusal:
        action()
    (error,) = refusal.value.errors()
    return error["loc"][1:]


@pytest.mark.parametrize(
    ("points", "total", "category"),
    [
        ((1, 1, 1, 0, 0), 3, "negative"),
        ((0, 1, 1, 1, 1), 4, "positive"),
        ((2,) * 5, 10, "positive"),
    ],
)
def test_sarc_f_is_positive_from_four_points(points, total, category):
    outcome = sarc_f(*points)
    assert (outcome.values, outcome.category) == ({"sarc_f": total}, category)


@pytest.mark.parametrize("falls", [(), (3,), (-1,), (0.5,), (True,), (None,), ("many",)])
def test_a_missing_or_impossible_sarc_f_answer_is_refused_by_name(falls):
    assert refused_field(lambda: sarc_f(0, 0, 0, 0, *falls)) == ("falls",)


@pytest.mark.parametrize(
    ("seconds", "category"),
    [(15, "normal"), (15.01, "slow"), (" 15,01 ", "slow"), ("unable", "unable")],
)
def test_five_rises_are_slow_beyond_fifteen_seconds(seconds, category):
    assert score("five-rise", seconds=seconds).category == category


@pytest.mark.parametrize("seconds", [0, 1.9, 301, "nan", float("inf"), "", None, "1,2,3"])
def test_an_impossible_time_is_refused_by_name(seconds):
    assert refused_field(lambda: score("five-rise", seconds=seconds)) == ("seconds",)


def test_the_short_ipaq_sums_met_minutes():
    total = met_minutes(vigorous=(2, 30), moderate=(3, 40), walking=(5, 20))
    assert total == 8 * 60 + 4 * 120 + 330


def test_each_question_of_the_long_ipaq_has_its_own_weight():
    weights = [met_minutes(IpaqLong, **{name: (1, 100)}) / 100 for name in IpaqLong.items]
    assert weights == [8, 4, 3.3, 6, 3.3, 5.5, 4, 3, 8, 4, 3.3]


@pytest.mark.parametrize(
    ("bouts", "category"),
    [
        ({"vigorous": (3, 62.5)}, "high"),  # 1500
        ({"vigorous": (3, 62.4)}, "moderate"),
        ({"vigorous": (2, 100)}, "low"),  # 1600, but on two days
        ({"moderate": (5, 117), "walking": (2, 100)}, "high"),  # 3000 on seven days
        ({"moderate": (5, 117), "walking": (2, 99.9)}, "moderate"),
        ({"moderate": (6, 130)}, "moderate"),  # 3120, but on six days
        ({"vigorous": (3, 20)}, "moderate"),
        ({"vigorous": (3, 19.9)}, "low"),
        ({"walking": (5, 30)}, "moderate"),
        ({"walking": (5, 29.9)}, "low"),
        ({"walking": (4, 30)}, "low"),
        ({"walking": (3, 30), "moderate": (2, 30)}, "moderate"),
        ({"moderate": (6, 25)}, "moderate"),  # 600
        ({"moderate": (6, 24.9)}, "low"),
        ({"moderate": (3, 25), "vigorous": (2, 25)}, "moderate"),  # 700 on five days
        ({"moderate": (2, 25), "vigorous": (2, 25)}, "low"),  # 600 on four
        ({}, "low"),
    ],
)
def test_ipaq_categories_change_at_their_limits(bouts, category):
    assert ipaq(**bouts).category == category


def test_cycling_and_heavy_gardening_count_as_moderate_days():
    assert ipaq(IpaqLong, garden_vigorous=(4, 100)).category == "low"
    assert ipaq(IpaqLong, garden_vigorous=(2, 30), transport_cycling=(3, 30)).category == "moderate"


@pytest.mark.parametrize(("minutes", "total"), [(9.9, 0), (10, 40), (179, 716), (181, 720)])
def test_bouts_count_from_ten_minutes_up_to_three_hours(minutes, total):
    assert met_minutes(moderate=(1, minutes)) == total


def test_the_days_of_a_bout_under_ten_minutes_do_not_count():
    assert ipaq(moderate=(4, 60), walking=(7, 9)).category == "low"
    assert ipaq(moderate=(4, 60), walking=(7, 10)).category == "moderate"


def test_one_intensity_counts_for_21_hours_a_week_at_most():
    assert met_minutes(IpaqLong, work_moderate=(7, 90), leisure_moderate=(7, 89)) == 4 * 1253
    assert met_minutes(IpaqLong, work_moderate=(7, 90), leisure_moderate=(7, 91)) == 4 * 1260


def test_more_than_sixteen_hours_a_day_is_refused():
    assert ipaq(moderate=(1, 480), walking=(1, 480)).category == "low"
    with pytest.raises(ValidationError, match="add up to 961"):
        ipaq(moderate=(1, 480), walking=(1, 481))


def test_an_unanswered_ipaq_question_is_not_read_as_zero():
    none = {"days": 0, "minutes": 0}
    answers = {"vigorous": none, "moderate": none, "walking": {"days": 3}}
    assert refused_field(lambda: score("ipaq-short", **answers)) == ("walking", "minutes")


@pytest.mark.parametrize("form", [IpaqShort, IpaqLong])
@pytest.mark.parametrize(
    ("age_years", "warned"), [(14.9, True), (15, False), (69.9, False), (70, True), (None, True)]
)
def test_ipaq_carries_a_caveat_outside_its_tested_ages(form, age_years, warned):
    assert (AGE_CAVEAT in ipaq(form, age_years).caveats) is warned
