import pytest

from scoring.clinical.form import Outcome
from scoring.clinical.staging import stage_of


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
    [finding] = stage_of([(0, Outcome(values=values, summary=""))], sex, 0).findings
    assert finding.text.endswith(words)
