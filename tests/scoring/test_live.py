import numpy as np
import pytest
from scipy import signal, stats

import twin
from gateway.files import read_recording
from scoring.analysis import analyze
from scoring.live import LiveMonitor
from scoring.rolling import FEATURES, RollingFeatures

NOISE = np.random.default_rng(0).normal(0, 50, (3, 2000))


def watch(recording, protocol):
    monitor = LiveMonitor(recording.rate_hz, recording.unit, protocol, recording.grid)
    return monitor.push(0, recording.read())


def test_rolling_features_agree_with_scipy():
    centred = NOISE - NOISE[:, :1]
    sections = signal.butter(4, (20, 450), "bandpass", fs=1000, output="sos")
    x = signal.sosfilt(sections, centred)[:, 1000:1250]
    hz, power = signal.periodogram(x, 1000, "hann", detrend=False)
    below = power.cumsum(axis=1)
    expected = {
        "rms": np.sqrt(np.mean(x**2, axis=1)),
        "arv": np.abs(x).mean(axis=1),
        "iemg": np.abs(x).sum(axis=1) / 1000,
        "waveform_length": np.abs(np.diff(x)).sum(axis=1),
        "zero_crossings": (x[:, 1:] * x[:, :-1] < 0).sum(axis=1),
        "skewness": stats.skew(x, axis=1),
        "kurtosis": stats.kurtosis(x, axis=1),
        "mnf_hz": power @ hz / power.sum(axis=1),
        "mdf_hz": [np.interp(row[-1] / 2, row, hz + 2) for row in below],
    }
    window = list(RollingFeatures(1000).push(0, NOISE))[4]
    np.testing.assert_allclose(window.features, [expected[name] for name in FEATURES], rtol=1e-3)


def test_a_gap_spoils_only_its_own_window_and_a_long_one_costs_nothing():
    rolling = RollingFeatures(1000)
    pieces = (0, NOISE[:, :600]), (700, NOISE[:, 700:1250]), (10**9, NOISE[:, :250])
    windows = [window for first, piece in pieces for window in rolling.push(first, piece)]
    assert [window.index for window in windows] == [0, 1, 2, 3, 4, 4_000_000]
    assert [window.index for window in windows if np.isnan(window.features).any()] == [2]


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_is_found_notched_and_named(mains_hz):
    hum = np.outer([20, 20, 400], np.sin(2 * np.pi * mains_hz * np.arange(4000) / 1000))
    rest = np.random.default_rng(1).normal(0, 3, hum.shape)
    last = LiveMonitor(1000, "uV", "cyclic").push(0, 5000 + rest + hum)[-1]
    assert last.quality == ("good", "good", "mains")
    assert last.rms < 4


@pytest.mark.parametrize(
    ("fault", "name"), [("dead:12", "flat"), ("loose:12", "loose"), ("clipping", "clipped")]
)
def test_a_faulty_electrode_is_named_live(fault, name):
    windows = watch(twin.simulate(60, seed=1, faults=[fault]).recording, "sit-to-stand")
    assert sum(window.quality[11] == name for window in windows) >= 10


def test_a_sound_grid_reads_good_and_rises_are_counted():
    windows = watch(twin.simulate(70, seed=2).recording, "sit-to-stand")
    assert {name for window in windows for name in window.quality} == {"good", "reference"}
    assert windows[-1].contractions == 3


@pytest.mark.parametrize(("name", "count"), [("biceps-fatigue", 30), ("biceps-bursts", 9)])
def test_the_running_count_and_fatigue_end_at_the_final_ones(recordings, name, count):
    recording = read_recording(recordings / f"{name}.csv")
    last = watch(recording, "cyclic")[-1]
    assert last.contractions == count
    assert last.fatigue == pytest.approx(analyze(recording, "cyclic").scores.fatigue.score, abs=5)
