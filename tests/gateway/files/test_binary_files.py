"""EDF, Poly5, BTS .tdf and C3D."""

import ezc3d
import numpy as np
import pytest

from gateway.files import read_recording
from scoring.errors import InputError
from tests.support.sample_files import SAMPLES, edf, poly5, read_bytes, tdf


def assert_samples(recording, expected=SAMPLES):
    np.testing.assert_allclose(recording.read(), expected, atol=0.01)


@pytest.mark.parametrize(
    "content", [edf(), poly5(), tdf(), tdf(by_frame=True)], ids=["edf", "poly5", "tdf", "frames"]
)
def test_a_format_is_known_by_its_content_and_needs_no_flag(tmp_path, content):
    recording = read_bytes(tmp_path, content, "upload")
    assert (recording.names, recording.rate_hz, recording.unit) == (("RF", "VL"), 1000, "uV")
    assert recording.warnings == ()
    assert_samples(recording)


@pytest.mark.parametrize(("record_s", "rate_hz"), [(0.05, 2000), (0.3, 1000), (2, 150)])
def test_edf_records_need_not_last_a_second(tmp_path, record_s, rate_hz):
    recording = read_bytes(tmp_path, edf([("a:b.1", "mV", rate_hz, SAMPLES[0] / 1000)], record_s))
    assert (recording.rate_hz, recording.names) == (rate_hz, ("a:b.1",))
    assert_samples(recording, SAMPLES[:1])


@pytest.mark.parametrize("unit", [b"\xb5V ", "µV".encode(), b"\x83\xcaV"])
def test_an_edf_unit_may_break_the_rule_of_ascii(tmp_path, unit):
    assert read_bytes(tmp_path, edf().replace(b"uV      ", unit.ljust(8))).unit == "uV"


def test_channels_at_different_rates_are_brought_to_the_fastest(tmp_path):
    def tone(rate_hz, tone_hz):
        return 100 * np.sin(2 * np.pi * tone_hz * np.arange(rate_hz) / rate_hz)

    signals = [
        ("fast", "uV", 2000, tone(2000, 300)),
        ("slower", "uV", 1000, tone(1000, 300)),
        ("envelope", "uV", 100, tone(100, 1)),
        ("Force", "N", 100, tone(100, 1)),
    ]
    recording = read_bytes(tmp_path, edf(signals))
    assert (recording.names, recording.rate_hz) == (("fast", "slower"), 2000)
    assert np.abs(np.diff(recording.read(40, 1960), axis=0)).max() < 0.2
    assert np.abs(recording.force[0] - tone(2000, 1))[:-20].max() < 0.2
    assert "envelope" in recording.warnings[0]
    assert read_bytes(tmp_path, edf(signals), channels="envelope").rate_hz == 100


@pytest.mark.parametrize(("count", "warns"), [(b"-1", False), (b"2 ", True), (b"99", True)])
def test_an_edf_is_as_long_as_its_data_whatever_the_header_counts(tmp_path, count, warns):
    recording = read_bytes(tmp_path, edf()[:236] + count + edf()[238:])
    assert_samples(recording)
    assert bool(recording.warnings) == warns


def test_the_pauses_of_a_discontinuous_edf_are_lost_samples(tmp_path):
    content = edf(annotations=[]).replace(b"EDF+C", b"EDF+D").replace(b"+0.5\x14", b"+0.8\x14")
    assert_samples(read_bytes(tmp_path, content), np.insert(SAMPLES, [500] * 300, np.nan, axis=1))


@pytest.mark.parametrize(
    ("content", "kept"), [(edf()[:-10], 500), (poly5()[:-1000], 525)], ids=["edf", "poly5"]
)
def test_a_file_cut_short_gives_what_it_has(tmp_path, content, kept):
    recording = read_bytes(tmp_path, content)
    assert_samples(recording, SAMPLES[:, :kept])
    assert "cut short" in recording.warnings[0]


def test_the_space_between_tdf_segments_is_lost_samples(tmp_path):
    expected = SAMPLES.copy()
    expected[:, 100:250] = np.nan
    assert_samples(read_bytes(tmp_path, tdf(((0, 100), (250, 350)))), expected)


def test_a_tdf_cut_short_names_the_channel(tmp_path):
    with pytest.raises(InputError, match=r"cut short.*'VL'"):
        read_bytes(tmp_path, tdf()[:-100])


@pytest.fixture
def c3d_file(tmp_path):
    c3d = ezc3d.c3d()
    c3d["parameters"]["POINT"]["RATE"]["value"] = [100]
    c3d["parameters"]["POINT"]["LABELS"]["value"] = ["knee"]
    c3d["parameters"]["ANALOG"]["RATE"]["value"] = [1000]
    c3d["parameters"]["ANALOG"]["LABELS"]["value"] = ["Voltage.1", "Voltage.2", "Fz1", "Sync"]
    c3d["parameters"]["ANALOG"]["UNITS"]["value"] = ["V", "V", "V", "V"]
    c3d["data"]["points"] = np.ones((4, 1, 60))
    c3d["data"]["analogs"] = np.vstack([SAMPLES, SAMPLES])[None] / 1e6
    c3d.write(str(tmp_path / "gait.c3d"))
    return tmp_path / "gait.c3d"


def test_c3d_gives_its_emg_without_the_force_plate(c3d_file):
    recording = read_recording(c3d_file)
    assert (recording.names, recording.rate_hz) == (("Voltage.1", "Voltage.2"), 1000)
    assert recording.warnings == ()
    assert_samples(recording)


def test_a_c3d_cut_short_says_so(c3d_file):
    recording = read_bytes(c3d_file.parent, c3d_file.read_bytes()[:-3000])
    assert "cut short" in recording.warnings[0]
    assert_samples(recording, SAMPLES[:, : recording.samples])
