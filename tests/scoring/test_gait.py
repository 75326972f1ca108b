import numpy as np
import pytest

import twin
from scoring.analysis import analyze
from scoring.gait import co_contraction_pct
from scoring.recording import Recording
from tests.support.bursts import burst_recording, bursts


def muscle(*phases, seed=0):
    """Twelve strides of 1.2 s, each with a burst at every (start, end, size) of the cycle."""
    parts = [(1 + 1.2 * (s + a), 1 + 1.2 * (s + b), z) for s in range(12) for a, b, z in phases]
    return bursts([part[:2] for part in parts], 17, [part[2] for part in parts], noise=1, seed=seed)


def walk(*muscles, **options):
    return analyze(Recording(np.vstack(muscles), 1000, **options), "walking").details.gait


def test_co_contraction_has_closed_forms():
    on, off = np.ones(50), np.zeros(50)
    assert co_contraction_pct(np.r_[on, off], np.r_[off, on]) == 0
    assert co_contraction_pct(np.r_[on, on], np.r_[on, on]) == 100
    assert co_contraction_pct(np.r_[on, on, off], np.r_[off, on, on]) == 50


def test_two_bursts_in_a_stride_are_one_stride():
    gait = walk(muscle((0, 0.15, 100), (0.35, 0.6, 70)))
    assert gait.count in (10, 11)
    assert gait.stride_s == pytest.approx(1.2, abs=0.02)


def test_each_stride_has_each_muscles_size_and_timing():
    gait = walk(muscle((0, 0.25, 200)), muscle((0.5, 0.75, 80), seed=3))
    assert np.mean([s.rms for s in gait.strides], axis=0) == pytest.approx([100, 40], rel=0.1)
    assert all(s.peak_pct[0] < 30 and 48 < s.peak_pct[1] < 80 for s in gait.strides)


def test_overlap_raises_the_co_contraction():
    calf = muscle((0, 0.4, 200))
    apart, half = (
        walk(calf, muscle((start, start + 0.4, 50), seed=3), muscles=("soleus", "tibialis"))
        for start in (0.5, 0.2)
    )
    assert apart.co_contraction[0].pct < 10
    assert half.co_contraction[0].pct == pytest.approx(45, abs=8)


@pytest.mark.parametrize(
    "options",
    [
        {"muscles": ("soleus", "gastrocnemius")},
        {"muscles": ("soleus", "tibialis"), "names": ("L_SOL", "R_TA")},
    ],
)
def test_synergists_and_opposite_legs_are_not_paired(options):
    gait = walk(muscle((0, 0.4, 200)), muscle((0.5, 0.9, 50), seed=3), **options)
    assert gait.co_contraction == []


def test_a_twins_strides_are_counted_and_timed():
    simulation = twin.simulate(70, "walking", 1, repetitions=12)
    gait = analyze(simulation.recording, "walking").details.gait
    assert gait.count == 11
    assert gait.stride_s == pytest.approx(simulation.truth.traits["stride_s"], rel=0.03)


def test_slow_repetitions_are_no_walk():
    result = analyze(burst_recording(), "walking")
    assert result.details.gait is None
    assert any("No regular strides" in warning for warning in result.warnings)
