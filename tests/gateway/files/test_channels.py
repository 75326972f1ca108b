"""Which columns are EMG, in what unit, and under which muscle."""

import numpy as np
import pytest

from gateway.files import ReadOptions
from gateway.files.muscles import muscle_in
from scoring.errors import InputError
from tests.support.sample_files import SAMPLES, lines, read_bytes

TIMES = np.arange(600) / 1000


def read(folder, *headings, **options):
    columns = [TIMES, *(SAMPLES[i % 2] + i for i in range(len(headings)))]
    return read_bytes(folder, lines([["time", *headings], *np.array(columns).T]), **options)


@pytest.mark.parametrize(
    "unit",
    [
        "uV",
        "µV",
        "μV",
        "ÂµV",
        "Î¼V",
        "Ã\u201aÂµV",
        "?V",
        "\ufffdV",
        "æV",
        "UV",
        "microvolts",
        "mcV",
    ],
)
def test_microvolts_are_known_however_spelt_or_garbled(tmp_path, unit):
    recording = read(tmp_path, f"A [{unit}]")
    assert recording.unit == "uV"
    assert np.array_equal(recording.read(), SAMPLES[:1])


def test_each_channel_is_scaled_by_its_own_unit(tmp_path):
    recording = read(tmp_path, "A_mV", "B (V)")
    assert recording.read() == pytest.approx((SAMPLES + np.c_[[0, 1]]) * [[1e3], [1e6]])


def test_without_a_unit_the_samples_are_counts_until_one_is_given(tmp_path):
    assert read(tmp_path, "A").unit == "counts"
    assert read(tmp_path, "A", unit="mv").read() == pytest.approx(SAMPLES[:1] * 1000)
    mixed = read(tmp_path, "A (mV)", "B")
    assert mixed.unit == "counts"
    assert "No unit of voltage is given for B" in mixed.warnings[0]


@pytest.mark.parametrize(
    "other",
    [
        *("Sample", "Frame", "nSeq", "Force", "Fz1", "Torque (Nm)", "KneeAngle", "FX (deg)"),
        *("Trigger", "Status", "acc_rf_x", "EMG 1: ACC.X 1", "gyroZ", "ECG (mV)", "label"),
    ],
)
def test_companions_are_not_emg(tmp_path, other):
    assert read(tmp_path, "A", other).names == ("A",)


@pytest.mark.parametrize("name", ["S1", "T3", "ch:1.2", "Trial 1 EMG", "Masseter"])
def test_an_unusual_name_is_still_emg(tmp_path, name):
    assert read(tmp_path, name).names == (name,)


def test_unnamed_time_counter_and_trigger_columns_are_told_by_their_values(tmp_path):
    columns = [np.arange(600), TIMES, SAMPLES[0], TIMES // 0.2 % 2, SAMPLES[1]]
    recording = read_bytes(tmp_path, lines(np.array(columns).T))
    assert (recording.rate_hz, recording.names) == (1000, ("1", "3"))
    assert np.array_equal(recording.read(), SAMPLES)
    assert "Left out as not EMG: 2" in recording.warnings[0]


def test_trunk_acceleration_and_force_come_along(tmp_path):
    recording = read(tmp_path, "EMG", "Trunk acc z (g)", "Thigh acc z (g)", "Force (N)")
    assert recording.acceleration == pytest.approx((SAMPLES[1:] + 1) * 9.80665)
    assert recording.force == pytest.approx(SAMPLES[1:] + 3)
    assert recording.force_unit == "N"


@pytest.mark.parametrize(
    ("channels", "names"),
    [("c,A", "CA"), ("2-3", "BC"), ([3, "a"], "CA"), ("B (mV)", "B"), ("Force", ["Force"])],
)
def test_channels_are_chosen_by_name_number_or_range(tmp_path, channels, names):
    assert read(tmp_path, "Force", "A", "B (mV)", "C", channels=channels).names == tuple(names)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"channels": "X"}, "names 'X', but the file has A, B"),
        ({"channels": "0"}, "numbered 1 to 2"),
        ({"channels": "1,A"}, "more than once"),
        ({"grid": "8x4"}, "describes 32 channels, but the recording has 2"),
    ],
)
def test_options_that_do_not_fit_the_file_are_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, "A", "B", **options)


@pytest.mark.parametrize(
    "options", [{"rate_hz": 0}, {"rate_hz": np.nan}, {"unit": "N"}, {"grid": "x"}]
)
def test_senseless_options_are_refused_before_any_file_is_read(options):
    with pytest.raises(InputError, match=r"but must be|Give rows"):
        ReadOptions(**options)


def test_a_column_number_given_for_a_channel_is_explained(tmp_path):
    with pytest.raises(InputError, match=r"there is only 1\. Numbers count the EMG channels"):
        read(tmp_path, "A", channels="2")


def test_channels_of_one_name_are_told_apart(tmp_path):
    assert read(tmp_path, "EMG", "EMG").names == ("EMG", "EMG (2)")


@pytest.mark.parametrize(
    ("label", "muscle"),
    [
        ("R_rectus_femoris", "rectus-femoris"),
        ("Recto Femoral", "rectus-femoris"),
        ("LRF", "rectus-femoris"),
        ("Bíceps Femoral", "biceps-femoris"),
        ("biceps", "biceps"),
        ("LeftTibAnt", "tibialis"),
        ("Rectus abdominis", ""),
        ("Tibialis posterior", ""),
        ("EMG 1", ""),
        ("1st channel", ""),
    ],
)
def test_a_label_names_its_muscle(label, muscle):
    assert muscle_in(label) == muscle


def test_skin_conductance_in_microsiemens_is_no_clock(tmp_path):
    assert read(tmp_path, "EMG [uV]", "EDA [µS]").names == ("EMG",)
