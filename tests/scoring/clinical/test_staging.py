import pytest

from scoring.clinical.form import Outcome
from scoring.clinical.staging import NORMAL_LASTS_S, stage_of

WEAK = {"grip_kg": 10}
WASTED = WEAK | {"asm_kg_m2": 5}


def staged(*forms, sex="male", now=0):
    return stage_of([(0, Outcome(values=values, summary="")) for values in forms], sex, now)


@pytest.mark.parametrize(
    ("given", "measure", "sex", "normal", "poor", "stages"),
    [
        ({}, "sarc_f", "male", 3, 4, ("not-assessed", "suspected")),
        ({}, "grip_kg", "male", 27, 26.9, ("none", "probable")),
        ({}, "grip_kg", "female", 16, 15.9, ("none", "probable")),
        ({}, "five_rise_s", "female", 15, 15.01, ("none", "probable")),
        ({}, "five_rise_s", None, 15, "unable", ("none", "probable")),
        (WEAK, "asm_kg", "male", 20, 19.9, ("probable", "confirmed")),
        (WEAK, "asm_kg", "female", 15, 14.9, ("probable", "confirmed")),
        (WEAK, "asm_kg_m2", "male", 7, 6.99, ("probable", "confirmed")),
        (WEAK, "asm_kg_m2", "female", 5.5, 5.49, ("probable", "confirmed")),
        (WASTED, "gait_speed_m_s", "male", 0.81, 0.8, ("confirmed", "severe")),
        (WASTED, "sppb", "female", 9, 8, ("confirmed", "severe")),
        (WASTED, "tug_s", "male", 19.9, 20, ("confirmed", "severe")),
        (WASTED, "walk_400m_s", "female", 359, 360, ("confirmed", "severe")),
        (WASTED, "walk_400m_s", "male", 359, "unable", ("confirmed", "severe")),
    ],
)
def test_the_stage_changes_at_each_cut_off(given, measure, sex, normal, poor, stages):
    found = tuple(staged(given, {measure: value}, sex=sex).stage for value in (normal, poor))
    assert found == stages


@pytest.mark.parametrize(
    ("values", "stage", "missing"),
    [
        ({}, "not-assessed", ["strength", "mass", "performance"]),
        ({"sarc_f": 0}, "not-assessed", ["strength", "mass", "performance"]),
        ({"asm_kg": 10, "sppb": 3}, "not-assessed", ["strength"]),
        (WEAK | {"sppb": 3}, "probable", ["mass"]),
        (WASTED, "confirmed", ["performance"]),
    ],
)
def test_what_was_not_measured_is_named_and_never_read_as_normal(values, stage, missing):
    staging = staged(values)
    assert (staging.stage, staging.missing) == (stage, missing)


def test_without_low_strength_there_is_no_sarcopenia():
    assert staged({"grip_kg": 40, "asm_kg": 10, "sppb": 3, "sarc_f": 9}).stage == "none"


def test_one_poor_measure_of_strength_is_enough():
    assert staged({"five_rise_s": 20}, {"grip_kg": 40}).stage == "probable"


def test_a_new_measurement_replaces_the_old():
    assert staged(WEAK, {"grip_kg": 40}).stage == "none"
    assert staged(WASTED, {"asm_kg": 25}).stage == "probable"


def test_with_no_sex_only_what_holds_for_both_is_concluded():
    stages = [staged({"grip_kg": kg}, sex=None).stage for kg in (15.9, 16, 26.9, 27)]
    assert stages == ["probable", "not-assessed", "not-assessed", "none"]


def test_a_normal_result_lapses_after_a_year_and_a_poor_one_does_not():
    assert staged({"grip_kg": 40}, now=NORMAL_LASTS_S).stage == "none"
    assert staged({"grip_kg": 40}, now=NORMAL_LASTS_S + 1).stage == "not-assessed"
    assert staged(WEAK, now=5 * NORMAL_LASTS_S).stage == "probable"


def test_the_reasons_give_each_value_with_its_cut_off_and_name_the_rules():
    staging = staged({"grip_kg": 24.5, "tug_s": 12})
    assert staging.rules == "ewgsop2-2019"
    assert staging.reasons == [
        "Strength is low. Measure muscle mass to confirm.",
        "Grip strength: 24.5 kg, which is a poor result (below 27 kg).",
        "Timed up and go: 12 s, which is normal (poor is at or above 20 s).",
    ]


@pytest.mark.parametrize(
    ("values", "sex", "words"),
    [
        ({"grip_kg": 10}, "male", "poor result (below 27 kg)."),
        ({"grip_kg": 10}, None, "poor result (below 16 kg for women, 27 kg for men)."),
        ({"grip_kg": 20}, None, "sex (poor is below 16 kg for women, 27 kg for men)."),
        ({"sppb": 1}, None, "SPPB: 1 point, which is a poor result (at or below 8 points)."),
    ],
)
def test_a_reason_says_whose_cut_off_it_gives(values, sex, words):
    [finding] = staged(values, sex=sex).findings
    assert finding.text.endswith(words)
