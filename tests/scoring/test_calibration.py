from dataclasses import replace

import numpy as np
import pytest

from scoring.analysis import analyze
from scoring.calibration import Calibration, calibrate
from scoring.recording import Recording
from tests.support.bursts import burst_recording, bursts

MAXIMAL = burst_recording([(5, 10)], 10, sizes=400)
RECTIFIED_MEAN = np.sqrt(2 / np.pi)  # of Gaussian noise, over its RMS


def test_rest_and_a_maximal_effort_give_baseline_and_mvc():
    calibration = calibrate(MAXIMAL)
    (channel,) = calibration.channels
    assert channel.baseline == pytest.approx(4 * 0.91 * RECTIFIED_MEAN, rel=0.1)
    assert channel.mvc == pytest.approx(400 * RECTIFIED_MEAN, rel=0.1)
    assert Calibration.model_validate_json(calibration.model_dump_json()) == calibration


def test_a_quarter_of_the_maximum_is_25_pct_and_moves_no_score():
    result = analyze(burst_recording(), "cyclic", calibration=calibrate(MAXIMAL))
    effort = result.details.effort
    assert effort.mean_pct_mvc == pytest.approx([25], abs=4)
    assert effort.mean_pct_mvc[0] < effort.peak_pct_mvc[0] < 33
    assert result.scores == analyze(burst_recording(), "cyclic").scores


def test_muscles_may_take_turns():
    emg = np.vstack([bursts([(5, 10)], 20, 400), bursts([(13, 18)], 20, 200), bursts([], 20)])
    first, second = calibrate(Recording(emg, 1000)).channels
    assert first.mvc / second.mvc == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize(
    ("recording", "advice"),
    [
        (burst_recording([(0, 10)], 10), "Relax fully"),
        (burst_recording([(5, 5.8)], 10), "too short: it lasted 0.8"),
        (burst_recording([(5, 6.2)], 10), "but needs 1.5 s"),
        (Recording(np.zeros(301_000), 1000), "300 s at most, but this recording is 301.0 s"),
        (burst_recording([], 10), "only noise"),
        (burst_recording([(5, 10)], 10, sizes=10), "above the noise"),
        (Recording(MAXIMAL.read().clip(-300, 300), 1000), "Lower the amplifier's gain"),
    ],
)
def test_an_unfit_recording_gets_advice(recording, advice):
    assert advice in calibrate(recording)


@pytest.mark.parametrize(
    "change", [{"unit": "counts"}, {"names": ("x",)}, {"muscles": ("soleus",)}]
)
def test_a_calibration_of_something_else_is_not_used(change):
    calibration = calibrate(replace(MAXIMAL, muscles=("biceps",)))
    result = analyze(replace(burst_recording(), **change), "cyclic", calibration=calibration)
    assert result.details.effort is None
    assert any(warning.startswith("No % MVC") for warning in result.warnings)
