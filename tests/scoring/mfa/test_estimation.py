import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, resample_poly, sosfilt

import twin
from scoring.errors import InputError
from scoring.examination import examine
from scoring.grid import Grid
from scoring.mfa import estimate_mfa, shipped_models
from scoring.mfa.decades import DECADES
from scoring.mfa.estimation import UNFAMILIAR
from scoring.result import Mfa
from tests.support.muscle_age import MONTAGES, mfa_of, rising

CAVEAT = "calibrated on simulated muscles; not clinically validated"


def resampled(recording, up, down):
    signals = {
        name: resample_poly(getattr(recording, name), up, down, axis=1, padtype="line")
        for name in ("emg", "acceleration")
    }
    return replace(recording, rate_hz=recording.rate_hz * up / down, **signals)


def cut(recording, start, stop):
    acceleration = recording.acceleration[:, start:stop]
    return replace(recording, emg=recording.read(start, stop), acceleration=acceleration)


@pytest.mark.parametrize("montage", MONTAGES)
def test_both_montages_are_scored_with_and_without_an_accelerometer(montage):
    moving, still = mfa_of(rising(montage)), mfa_of(replace(rising(montage), acceleration=None))
    for mfa in (moving, still):
        assert mfa.low < mfa.years < mfa.high
        assert (mfa.montage, mfa.caveat, mfa.verdict) == (montage, CAVEAT, None)
        assert 0 < mfa.retest_sd_years < 5
    assert moving.model == still.model + "+accelerometer"
    assert moving.high - moving.low < still.high - still.low


def test_the_persons_age_sets_the_verdict_and_never_the_estimate():
    examination = examine(rising(), "sit-to-stand")
    plain = estimate_mfa(examination)
    for age, verdict in ((20, "older"), (plain.years, "typical"), (97, "younger"), (9, None)):
        mfa = estimate_mfa(examination, age_years=age)
        assert mfa.verdict == verdict
        assert mfa.model_copy(update={"verdict": None, "gap_years": None}) == plain


@pytest.mark.parametrize("age", [-1, 0, 200, float("nan")])
def test_an_impossible_age_is_refused(age):
    with pytest.raises(InputError, match="age is"):
        mfa_of(rising(), age_years=age)


def test_a_grid_also_votes_channel_by_channel():
    vote = mfa_of(rising("8x4", faults="dead:12")).vote
    assert vote.decade in vote.channel_decades
    assert 1 / len(DECADES) <= vote.share <= 1
    assert [number for number, d in enumerate(vote.channel_decades, 1) if d is None] == [12, 32]


def test_the_probe_on_the_thigh_is_found_among_others():
    alone, other = rising(), rising(seed=3, muscle="tibialis")
    both = replace(
        alone, emg=np.vstack([other.emg, alone.emg]), names=(), muscles=("ta", "Rectus femoris")
    )
    assert mfa_of(both).years == pytest.approx(mfa_of(alone).years, abs=1.5)
    dead = replace(both, emg=both.emg * [[1], [0]])
    assert "Channel 2 gives no signal" in mfa_of(dead)


@pytest.mark.parametrize("montage", MONTAGES)
def test_a_faster_recording_of_the_same_signal_scores_the_same(montage):
    usual, faster = mfa_of(rising(montage)), mfa_of(resampled(rising(montage), 256, 125))
    assert faster.model == usual.model
    assert faster.years == pytest.approx(usual.years, abs=1)


def test_a_recording_at_500_hz_has_its_own_estimator():
    slower = mfa_of(resampled(rising(), 1, 2))
    assert slower.model.endswith("/500hz+accelerometer")
    assert slower.years == pytest.approx(mfa_of(rising()).years, abs=4)


def test_polarity_and_the_way_up_of_grid_and_sensor_do_not_matter():
    usual = rising("8x4")
    turned = replace(usual.grid, positions=tuple((7 - r, 3 - c) for r, c in usual.grid.positions))
    other = replace(usual, emg=-usual.emg, grid=turned, acceleration=-usual.acceleration[::-1])
    assert mfa_of(other).years == pytest.approx(mfa_of(usual).years, abs=0.1)


@pytest.mark.parametrize("fault", ["mains", "mains-60", "movement", "lost-frames"])
@pytest.mark.parametrize("montage", MONTAGES)
def test_a_fault_that_cleaning_removes_moves_the_score_little(montage, fault):
    clean = mfa_of(rising(montage))
    faulty = mfa_of(rising(montage, faults=fault))
    assert faulty.years == pytest.approx(clean.years, abs=2 * clean.retest_sd_years)


@pytest.mark.parametrize(
    "spoil",
    [lambda a: a / 9.81, lambda a: a * 100, lambda a: a[2:], lambda a: a * 0, lambda a: a * np.nan],
    ids=["in g", "in cm/s²", "one leaning axis", "dead", "lost"],
)
def test_an_accelerometer_that_cannot_be_trusted_is_left_out(spoil):
    mfa = mfa_of(replace(rising(), acceleration=spoil(rising().acceleration)))
    assert mfa == mfa_of(replace(rising(), acceleration=None))


WITHHELD = {
    "this muscle is the biceps": lambda: replace(rising(), muscles=("biceps",)),
    "does not name its muscle": lambda: replace(rising(), muscles=()),
    "grid of 4 × 8": lambda: replace(rising("8x4"), grid=Grid.parse("4x8")),
    "10 mm apart": lambda: replace(rising("8x4"), grid=Grid.parse("8x4@10")),
    "32 separate channels": lambda: replace(rising("8x4"), grid=None),
    "unit is unknown": lambda: replace(rising(), unit="counts"),
    "at least 500 Hz": lambda: resampled(rising(), 1, 4),
    "above the noise": lambda: rising(overrides=twin.Overrides(noise_gain=30)),
    "overloaded": lambda: replace(rising(), emg=rising().emg.clip(-100, 100)),
    "rectified": lambda: replace(rising(), emg=np.abs(rising().emg)),
    "electrodes are faulty": lambda: replace(
        rising("8x4"), emg=rising("8x4").emg * (np.arange(32) > 11)[:, None]
    ),
    "at least 2 whole rises": lambda: cut(rising(), 0, 8000),
    "unlike those": lambda: replace(rising(), emg=rising().emg * 1000),
}


@pytest.mark.parametrize("reason", WITHHELD)
def test_a_score_without_grounds_is_withheld_with_the_reason(reason):
    assert reason in mfa_of(WITHHELD[reason]())


def test_another_protocol_is_withheld():
    assert "needs the sit-to-stand test" in mfa_of(rising(), "cyclic")


def test_a_model_for_another_montage_is_not_used():
    grid_only = [model for model in shipped_models() if model.set_up.layout]
    assert "this montage is a single bipolar probe" in mfa_of(rising(), models=grid_only)
    assert isinstance(mfa_of(rising("8x4"), models=grid_only), Mfa)


def test_bursts_of_noise_under_a_grid_are_not_taken_for_a_muscle():
    real = rising("8x4")
    noise = np.random.default_rng(0).normal(size=real.emg.shape)
    noise = sosfilt(butter(2, (20, 120), "band", fs=1000, output="sos"), noise + 2 * noise[-1])
    size = np.convolve(np.abs(real.emg[10]), np.ones(200) / 200, "same")
    assert mfa_of(replace(real, emg=noise * size)) == UNFAMILIAR


def test_scoring_imports_neither_scikit_learn_nor_scipy():
    code = (
        "import sys, scoring.mfa; assert scoring.mfa.shipped_models();"
        "assert not {'sklearn', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
