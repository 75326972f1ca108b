"""Properties of the shipped models over twins of known age."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import twin
from scoring.examination import examine
from scoring.mfa.features import age_features
from scoring.mfa.views import whole_rises
from scoring.result import Mfa
from tests.support.muscle_age import MONTAGES, mfa_of, rising

seeds = st.integers(0, 10_000)


def person(montage, age, seed, **options):
    return twin.simulate(age, "sit-to-stand", seed, grid=montage, **options).recording


def scored(recording):
    """The muscle age, or None for the one twin in sixty whose signal is too weak for any score."""
    mfa = mfa_of(recording)
    assert isinstance(mfa, Mfa) or "above the noise" in mfa
    return mfa if isinstance(mfa, Mfa) else None


@pytest.mark.parametrize("montage", MONTAGES)
@settings(max_examples=5)
@given(seed=seeds, age=st.floats(20, 60), accelerometer=st.booleans())
def test_the_same_person_thirty_years_older_scores_older(montage, seed, age, accelerometer):
    recordings = [person(montage, years, seed) for years in (age, age + 30)]
    now, later = (scored(r if accelerometer else replace(r, acceleration=None)) for r in recordings)
    assume(now and later)
    assert later.years > now.years + 5


@settings(max_examples=4)
@given(seed=seeds, age=st.floats(20, 90), electrode=st.integers(0, 30))
def test_one_dead_electrode_barely_moves_the_muscle_age(seed, age, electrode):
    whole = person("8x4", age, seed)
    assume(usual := scored(whole))
    dead = replace(whole, emg=whole.emg * (np.arange(32) != electrode)[:, None])
    assert mfa_of(dead).years == pytest.approx(usual.years, abs=2)


@pytest.mark.parametrize("montage", MONTAGES)
@settings(max_examples=3)
@given(gain=st.floats(0.2, 50))
def test_gain_changes_amplitude_features_only(montage, gain):
    def features(recording):
        examination, channel = examine(recording, "sit-to-stand"), None if recording.grid else 0
        return age_features(examination, whole_rises(examination, channel), channel, 1000)

    usual = rising(montage)
    expected = {
        name: value + np.log(gain) * name.endswith(".amplitude")
        for name, value in features(usual).items()
    }
    assert features(replace(usual, emg=usual.emg * gain)) == pytest.approx(expected, abs=1e-6)


damages = st.tuples(
    st.sampled_from([np.nan, np.inf, 0.0, 1e-12, 1e6]),
    st.integers(0, 25_000),
    st.integers(1, 9000),
    st.sampled_from([slice(None), slice(0, 1), slice(0, None, 5)]),
)


@pytest.mark.parametrize(("montage", "examples"), [("8x4", 6), ("bipolar", 40)])
def test_no_damage_gives_nan_or_an_exception(montage, examples):
    @settings(max_examples=examples)
    @given(
        st.lists(damages, min_size=1, max_size=3), st.sampled_from([400, 500, 1000, 1259.26, 4000])
    )
    def check(spoilt, rate_hz):
        emg, acceleration = rising(montage).emg.copy(), rising(montage).acceleration.copy()
        for factor, start, length, rows in spoilt:
            with np.errstate(invalid="ignore"):
                emg[rows, start : start + length] *= factor
                acceleration[rows, start : start + length // 4] *= factor
        mfa = mfa_of(replace(rising(montage), emg=emg, acceleration=acceleration, rate_hz=rate_hz))
        assert mfa.endswith(".") if isinstance(mfa, str) else mfa.low <= mfa.years < mfa.high

    check()
