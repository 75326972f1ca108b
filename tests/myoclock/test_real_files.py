"""Other people's recordings, read with as few flags as each allows."""

import numpy as np
import pytest

from gateway.files import ReadOptions, read_recording
from scoring.analysis import analyze
from scoring.errors import InputError

# File: flags, then (channels, samples), rate and unit.
LAYOUTS = {
    "biceps-fatigue.csv": ({}, (1, 126_900), 1000, "counts"),
    "knee-extension-healthy.txt": ({}, (4, 15_300), 1000, "uV"),
    "knee-extension-injured.txt": ({"rate_hz": 1000}, (4, 16_854), 1000, "uV"),
    "quadriceps-opensignals.txt": ({}, (1, 63_300), 1000, "counts"),
    "rectified-bts.emt": ({}, (1, 33_780), 1000, "uV"),
    "delsys-mains.csv": ({}, (2, 2519), 1259.259, "uV"),
    "sit-to-stand-inertial.txt": ({"rate_hz": 59}, (2, 3142), 59, "counts"),
    "tmsi.Poly5": ({}, (3, 172_576), 2048, "uV"),
    "walking-bts.tdf": ({}, (10, 12_812), 1000, "uV"),
    "walking.c3d": ({}, (8, 2340), 1500, "uV"),
    "bids/emg_TwoHDsEMG": ({}, (128, 1000), 2000, "uV"),
    "bids/emg_CustomBipolar": ({}, (1, 2000), 2000, "uV"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_real_file_gives_its_emg_channels_rate_and_unit(recordings, name):
    flags, *expected = LAYOUTS[name]
    recording = read_recording(recordings / name, ReadOptions(**flags))
    assert [recording.emg.shape, recording.rate_hz, recording.unit] == expected
    assert np.isfinite(recording.read()).all()


@pytest.mark.parametrize(
    ("name", "channel", "rms_uv", "mdf_hz"),
    [
        ("walking.c3d", "R_tibialis_anterior", 76.5, 130),
        ("walking-bts.tdf", "Left Tibialis anterior", 54, 123),
    ],
)
def test_gait_files_give_the_known_tibialis(recordings, name, channel, rms_uv, mdf_hz):
    recording = read_recording(recordings / name, ReadOptions(channels=channel))
    (found,) = analyze(recording, "walking").channels
    assert (found.rms, found.mdf_hz) == pytest.approx((rms_uv, mdf_hz), rel=0.1)
    assert recording.muscle == "tibialis"


@pytest.mark.parametrize("name", ["hand.bdf", "hand.edf"])
def test_biosemi_gives_the_known_amplitudes_without_status(recordings, name):
    channels = analyze(read_recording(recordings / name), "cyclic").channels
    assert [channel.rms for channel in channels] == pytest.approx([72, 57, 75, 46], rel=0.1)


def test_a_sheet_of_the_workbook_gives_the_known_hold(recordings):
    options = ReadOptions(sheet="EMG_TA", rate_hz=2000)
    result = analyze(read_recording(recordings / "older-adult-holds.xlsx", options), "sustained")
    third, fourth = result.channels[2:]
    assert (third.rms, third.mdf_hz) == pytest.approx((106, 98), rel=0.1)
    assert fourth.quality != "good"


def test_the_otb_export_gives_its_grid_muscle_and_force(recordings):
    recording = read_recording(recordings / "vastus-grid.mat")
    assert (recording.grid.name, recording.muscle) == ("GR08MM1305", "vastus-lateralis")
    held = slice(10 * 2048, 20 * 2048)
    assert recording.force[0, held].mean() == pytest.approx(26, rel=0.1)
    likeness = np.corrcoef(recording.read()[:, held])
    pairs = [likeness[i, j] for i in range(64) for j in recording.grid.neighbours(i)]
    assert np.median(pairs) > 0.9


def test_one_of_two_bids_grids_can_be_chosen(recordings):
    recording = read_recording(recordings / "bids/emg_TwoHDsEMG", ReadOptions(channels="Grid2"))
    assert (recording.names[0], recording.grid.name) == ("EMG65", "8x8@8")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("knee-extension-injured.txt", "--rate"),
        ("sit-to-stand-envelopes.npy", "99 × 100 × 12"),
        ("sit-to-stand-envelopes.csv", "no sampling rate"),
    ],
)
def test_a_real_file_that_cannot_be_scored_says_why(recordings, name, cause):
    with pytest.raises(InputError, match=cause):
        read_recording(recordings / name)
