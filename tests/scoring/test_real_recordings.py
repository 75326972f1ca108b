"""The right answers for other people's recordings. Sizes and frequencies may be 10 % off."""

from functools import cache

import numpy as np
import pytest

from gateway.files import ReadOptions, read_recording
from scoring.analysis import analyze, score
from scoring.cca import cca_coefficients
from scoring.examination import examine
from scoring.features import features
from scoring.spans import Span

pytestmark = pytest.mark.usefixtures("read_in_this_process")


@pytest.fixture(scope="module")
def scored(recordings):
    @cache
    def run(name, protocol="cyclic", **options):
        return analyze(read_recording(recordings / name, ReadOptions(**options)), protocol)

    return run


def near(value):
    return pytest.approx(value, rel=0.1)


def test_thirty_elbow_flexions_are_counted_and_show_fatigue(scored):
    result = scored("biceps-fatigue.csv")
    assert len(result.contractions) == 30
    assert result.contractions[0].start_s == pytest.approx(1.1, abs=0.25)
    assert result.contractions[-1].end_s == pytest.approx(121.0, abs=0.25)
    assert result.scores.fatigue.mdf_change_pct == pytest.approx(-23, abs=2.5)
    assert result.details.trend.mdf_line_hz == near((75, 58))
    assert result.scores.fatigue.score > 50
    assert result.channels[0].quality == "good"
    assert any("38 samples" in warning for warning in result.warnings)
    assert "counts" in result.withheld["mci_uv"]
    assert "sit-to-stand" in result.withheld["mfa"]


def test_harder_flexions_are_not_fatigue(scored):
    result = scored("biceps-bursts.csv")
    assert len(result.contractions) == 9
    assert result.details.trend.rms_line[1] > 1.3 * result.details.trend.rms_line[0]
    assert result.scores.fatigue.score < 5


@pytest.mark.parametrize("channels", [None, "1"])
def test_repetitions_are_counted_under_hum(scored, channels):
    result = scored("knee-extension-healthy.txt", channels=channels)
    assert len(result.contractions) == 4
    assert result.details.mains_hz == 60


@pytest.mark.parametrize("channels", [None, "1"])
def test_two_peaked_repetitions_are_counted_from_mid_contraction(scored, channels):
    result = scored("knee-extension-injured.txt", rate_hz=1000, channels=channels)
    assert len(result.contractions) == 3
    assert result.contractions[0].start_s == 0


def test_repetitions_with_hardly_any_rest_are_counted(scored):
    assert len(scored("quadriceps-opensignals.txt").contractions) == 10


@pytest.mark.parametrize("sheet", ["EMG_TA", "EMG_VL", "EMG_BF", "EMG_LG"])
def test_a_hold_without_rest_is_scored_and_its_channel_of_noise_named(scored, sheet):
    result = scored("older-adult-holds.xlsx", "sustained", rate_hz=2000, sheet=sheet)
    assert [channel.quality for channel in result.channels] == ["good", "good", "good", "noise"]
    assert len(result.contractions) == 1
    assert result.scores.fatigue is not None


@pytest.mark.parametrize(
    ("name", "options", "channel", "rms", "mdf_hz"),
    [
        ("older-adult-holds.xlsx", {"rate_hz": 2000, "sheet": "EMG_TA"}, "3", 106, 98),
        ("walking.c3d", {}, "R_tibialis_anterior", 76.5, 130),
        ("walking-bts.tdf", {}, "Left Tibialis anterior", 54, 123),
    ],
)
def test_a_channel_has_its_known_size_and_median_frequency(
    scored, name, options, channel, rms, mdf_hz
):
    protocol = "sustained" if options else "walking"
    (found,) = (c for c in scored(name, protocol, **options).channels if c.name == channel)
    assert (found.rms, found.mdf_hz) == near((rms, mdf_hz))


def test_large_offsets_leave_the_channels_sizes_alone(scored):
    assert [channel.rms for channel in scored("hand.bdf").channels] == near([72, 57, 75, 46])


def test_a_walk_has_strides_and_pairs_muscles_of_one_leg(scored):
    gait = scored("walking-bts.tdf", "walking").details.gait
    assert 10 <= gait.count <= 12
    assert gait.stride_s == near(1.05)
    assert len(gait.co_contraction) == 6
    assert all(a.split()[0] == b.split()[0] for a, b in (c.channels for c in gait.co_contraction))


def test_a_rectified_export_gets_no_spectral_score(scored):
    result = scored("rectified-bts.emt", "sustained")
    assert (result.channels[0].quality, result.channels[0].mdf_hz) == ("rectified", None)
    assert "rectified" in result.withheld["fatigue"]


def test_a_channel_of_hum_is_named(scored):
    result = scored("delsys-mains.csv")
    assert [channel.quality for channel in result.channels] == ["mains", "good"]
    assert result.details.mains_hz == 60


def test_heartbeats_are_not_contractions(scored):
    result = scored("tmsi.Poly5")
    assert result.contractions == []
    assert "heartbeat" in result.withheld["fatigue"]


@pytest.mark.parametrize("channels", [None, "EMG_r", "EMG_l"])
def test_slow_emg_alone_tells_rises_from_sit_downs(recordings, scored, channels):
    name = "sit-to-stand-inertial.txt"
    result = scored(name, "sit-to-stand", rate_hz=59, channels=channels)
    labels = np.loadtxt(recordings / name, skiprows=4)[:, -1]
    rises = [(each.start_s, each.end_s) for each in result.contractions]
    for spans, label in ((rises, 7), (result.details.sit_downs, 6)):
        assert [labels[round((start + end) / 2 * 59)] for start, end in spans] == [label] * 4
    assert "59 Hz" in result.withheld["fatigue"]


def test_a_hold_under_a_grid_gives_its_known_velocity_cca_and_features(recordings):
    examination = examine(read_recording(recordings / "vastus-grid.mat"), "sustained")
    result = score(examination)
    assert len(result.contractions) == 1
    assert {channel.quality for channel in result.channels} == {"good"}
    assert result.scores.conduction_velocity_m_s == pytest.approx(3.9, abs=0.5)
    assert result.details.propagation.innervation_row is not None
    assert result.scores.cca_mean == pytest.approx(0.94, abs=0.02)
    assert "torque_cv_pct" in result.details.hold.slopes

    steady = examination.cleaned(Span(10 * 2048, 20 * 2048))
    table = features(steady, 2048)
    assert (table["rms"].min(), table["rms"].max()) == near((125, 212))
    assert (table["mdf_hz"].min(), table["mdf_hz"].max()) == near((49, 62))
    assert np.diag(np.corrcoef(steady), 1).mean() == pytest.approx(0.96, abs=0.02)
    at_1000_hz = np.fft.irfft(np.fft.rfft(steady[:31])[:, :5001])
    assert cca_coefficients(at_1000_hz).mean() == pytest.approx(0.79, abs=0.04)
