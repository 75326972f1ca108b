import pytest
from pydantic import ValidationError

from scoring.clinical.measures import Measures, score_measures
from scoring.clinical.sppb import Sppb, sppb_total

BEST = {"side_by_side_s": 10, "semi_tandem_s": 10, "tandem_s": 10, "walk_s": 3, "five_rise_s": 9}


def points_lost(**parts):
    return 12 - sppb_total(Sppb(**BEST | parts))


@pytest.mark.parametrize(
    ("course_m", "times_s"),
    [(4, (4.81, 4.82, 6.20, 6.21, 8.70, 8.71)), (3, (3.61, 3.62, 4.65, 4.66, 6.52, 6.53))],
)
def test_the_walk_loses_a_point_at_each_band(course_m, times_s):
    lost = [points_lost(walk_s=time, course_m=course_m) for time in (*times_s, "unable")]
    assert lost == [0, 1, 1, 2, 2, 3, 4]


def test_the_rises_lose_a_point_at_each_band():
    times_s = (11.19, 11.20, 13.69, 13.70, 16.69, 16.70, 60, 60.01, "unable")
    assert [points_lost(five_rise_s=time) for time in times_s] == [0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_times_between_two_bands_are_rounded_to_hundredths():
    assert [points_lost(walk_s=time) for time in (6.204, 6.206)] == [1, 2]


def test_a_failed_stance_ends_the_balance_part():
    assert [points_lost(tandem_s=time) for time in (10, 9.99, 3, 2.99)] == [0, 1, 1, 2]
    assert points_lost(semi_tandem_s=9.99) == 3
    assert points_lost(side_by_side_s=9.99) == 4


def test_the_parts_of_the_sppb_also_give_gait_speed_and_the_chair_time():
    outcome = score_measures(Measures(sppb_parts=BEST | {"walk_s": "5,0"}))
    assert outcome.values == {"sppb": 11, "gait_speed_m_s": 0.8, "five_rise_s": 9}


def test_a_total_that_contradicts_its_parts_is_refused():
    with pytest.raises(ValidationError, match="The SPPB is 7, but its parts give 12"):
        Measures(sppb_parts=BEST, sppb=7)


def test_height_turns_muscle_mass_into_its_index():
    outcome = score_measures(Measures(asm_kg="17,92", height_m="1,6"))
    assert outcome.values == {"asm_kg": 17.92, "asm_kg_m2": 7.0}


def test_a_grip_of_zero_is_a_measure():
    assert score_measures(Measures(grip_kg=0)).values == {"grip_kg": 0}


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({}, "at least one"),
        ({"height_m": 1.7}, "at least one"),
        ({"asm_kg": 18, "height_m": 170}, "height_m"),
        ({"grip_kg": -1}, "grip_kg"),
        ({"grip": 20}, "grip"),
        ({"sppb": 13}, "sppb"),
        ({"gait_speed_m_s": 80}, "gait_speed_m_s"),
    ],
)
def test_a_slip_is_refused(fields, named):
    with pytest.raises(ValidationError, match=named):
        Measures(**fields)
