import numpy as np
import pytest

import twin
from scoring.analysis import analyze
from scoring.fatigue import FatigueTrend, fatigue_score
from scoring.recording import Recording
from tests.support.bursts import bursts, coloured


def trend(mdf_hz, rms):
    return FatigueTrend(np.arange(20.0), np.linspace(*mdf_hz, 20), np.linspace(*rms, 20))


def test_a_fall_of_a_quarter_scores_63():
    fatigue = fatigue_score(trend((100, 75), (50, 50)))
    assert (fatigue.score, fatigue.mdf_change_pct) == (63.2, -25)


def test_a_rising_amplitude_counts_only_with_a_falling_spectrum():
    assert fatigue_score(trend((100, 100), (50, 100))).score == 0
    assert fatigue_score(trend((100, 75), (50, 100))).score == 77.7


def test_a_scattered_trend_is_withheld_with_its_scatter_and_the_limit():
    jumpy = FatigueTrend(np.arange(8.0), np.array([120, 50, 110, 40, 100, 60, 90, 30]), np.ones(8))
    line = np.polyval(np.polyfit(jumpy.times_s, jumpy.mdf_hz, 1), jumpy.times_s)
    scatter_hz, reason = np.std(jumpy.mdf_hz - line, ddof=2), fatigue_score(jumpy)
    assert "jumps about" in reason
    assert f"by {scatter_hz:.1f} Hz, and the limit is {0.2 * line[0]:.1f} Hz" in reason


def test_changing_noise_between_contractions_is_not_fatigue():
    emg = bursts([(1 + 4 * turn, 3 + 4 * turn) for turn in range(10)], 41, noise=0.5)
    emg[:, 20_000:] += 8 * coloured(21_000, peak_hz=20, seed=4)
    assert analyze(Recording(emg, 1000), "cyclic").scores.fatigue.score < 5


def slowing_hold(seconds):
    """Noise that is played ever slower: 20 % at the end."""
    speed = np.linspace(1, 0.8, seconds * 1000)
    source = 100 * coloured(seconds * 8000, rate_hz=8000, peak_hz=90, channels=6)
    return source[:, np.rint(8 * np.cumsum(speed)).astype(int)]


def test_a_hold_that_slows_by_a_fifth_shows_it():
    result = analyze(Recording(slowing_hold(60), 1000), "sustained")
    assert result.scores.fatigue.mdf_change_pct == pytest.approx(-20, abs=3)
    hold = result.details.hold
    fall_hz = 0.2 * hold.series["mdf_hz"][0]
    assert hold.slopes["mdf_hz"] == pytest.approx(-fall_hz / 12, rel=0.2)
    assert hold.slopes["mnf_hz"] < 0
    assert abs(hold.slopes["arv"]) < 0.3


def test_a_hold_that_grows_spiky_moves_away_from_a_gaussian():
    noise = coloured(40_000)[0]
    spiky = 100 * np.sign(noise) * np.abs(noise) ** np.linspace(1, 2, noise.size)
    slopes = analyze(Recording(spiky, 1000), "sustained").details.hold.slopes
    assert min(slopes["lsd"], slopes["rsd"]) > 0.05


def test_torque_is_aligned_by_three_brisk_contractions():
    spans = [(2, 2.8), (5, 5.8), (8.5, 9.3), (13, 44)]
    times_s = np.arange(47_000) / 1000 - 1.2
    torque = sum(20.0 * ((times_s >= start) & (times_s < end)) for start, end in spans)
    torque *= 1 + np.sqrt(2) * 0.002 * times_s * np.sin(2 * np.pi * 2 * times_s)
    result = analyze(Recording(bursts(spans, 47), 1000, force=torque), "sustained")
    assert result.details.hold.torque_lag_s == pytest.approx(1.2, abs=0.05)
    assert result.details.hold.slopes["torque_cv_pct"] == pytest.approx(1, rel=0.05)
    assert result.scores.mcd_s == pytest.approx(31, abs=0.1)


def test_a_grids_hold_is_measured_on_its_laplacian():
    recording = twin.simulate(30, "sustained", 1, grid="5x3", rate_hz=1000, duration_s=22).recording
    details = analyze(recording, "sustained").details
    assert details.hold.laplacian
    assert np.mean(details.hold.series["mdf_hz"]) > 1.1 * details.features["mdf_hz"]
