"""A written recording is read back with no flag, by Myoclock and by others."""

import csv
import tracemalloc
from dataclasses import replace

import edfio
import numpy as np
import pytest

from gateway.files import ReadOptions, read_recording
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Recording
from storage.export.signals import SUFFIXES, write_recording
from storage.export.spreadsheet import csv_line

RANDOM = np.random.default_rng(0)
EMG = RANDOM.normal(0, 50, (32, 1321))
EMG[31], EMG[:, 100:200], EMG[3, -50:] = 0, np.nan, np.nan
FULL = Recording(
    EMG,
    1000,
    grid=Grid.parse("8x4"),
    muscles=("rectus-femoris",),
    acceleration=RANDOM.normal(9.81, 1, (3, 1321)),
    force=RANDOM.normal(30, 1, 1321),
    force_unit="%MVC",
)
each_format = pytest.mark.parametrize("suffix", SUFFIXES)


def through(path, recording):
    write_recording(recording, path)
    return read_recording(path)


@each_format
@pytest.mark.parametrize("rate_hz", [1000, 2048, 1259.259])
def test_everything_about_a_recording_survives(tmp_path, suffix, rate_hz):
    back = through(tmp_path / f"a{suffix}", replace(FULL, rate_hz=rate_hz))
    for field in ("unit", "names", "grid", "muscles", "force_unit", "warnings"):
        assert getattr(back, field) == getattr(FULL, field)
    assert back.rate_hz == rate_hz
    for field in ("emg", "acceleration", "force"):
        error = 5e-3 if suffix == ".edf" else 2e-5
        np.testing.assert_allclose(getattr(back, field), getattr(FULL, field), atol=error, rtol=0)
    assert not np.nan_to_num(back.read()[31]).any()


@each_format
def test_counts_stay_exact_and_misleading_names_stay_emg(tmp_path, suffix):
    counts = RANDOM.integers(0, 2**16, (3, 500))
    recording = Recording(counts, 500, "counts", names=("time", "Force", "=a, (b)"))
    back = through(tmp_path / f"a{suffix}", recording)
    assert (back.unit, back.names) == ("counts", recording.names)
    np.testing.assert_allclose(back.read(), counts, atol=0.5 * (suffix == ".edf"))


def test_some_electrodes_of_a_grid_keep_their_places_but_not_its_name(tmp_path):
    write_recording(FULL, tmp_path / "a.bdf")
    grid = read_recording(tmp_path / "a.bdf", ReadOptions(channels="9,32")).grid
    assert grid == Grid("8x4-part", 8.57, ((0, 1), (7, 3)), reference=1)


@pytest.mark.parametrize(("suffix", "read"), [(".bdf", edfio.read_bdf), (".edf", edfio.read_edf)])
def test_another_reader_finds_the_samples_and_the_gap(tmp_path, suffix, read):
    write_recording(FULL, tmp_path / f"a{suffix}")
    file = read((tmp_path / f"a{suffix}").read_bytes())
    assert (file.signals[0].physical_dimension, file.signals[0].sampling_frequency) == ("uV", 1000)
    np.testing.assert_allclose(file.signals[0].data[200:1321], EMG[0, 200:], atol=5e-3)
    assert [tuple(note) for note in file.annotations] == [(0.1, 0.1, "BAD_ACQ_SKIP")]


def test_labels_too_long_for_edf_stay_distinct(tmp_path):
    names = ("Gastrocnémien médial 1", "Gastrocnémien médial 2")
    back = through(tmp_path / "a.edf", Recording(EMG[:2], 1000, names=names))
    assert back.names == ("Gastrocnemien me", "Gastrocnem~2")


class Sawtooth:
    shape = (32, 600_000)

    def read(self, start, stop):
        return np.tile(np.arange(start, stop) % 100 / 3, (32, 1))


def test_ten_minutes_are_written_in_little_memory(tmp_path):
    tracemalloc.start()
    write_recording(Recording(Sawtooth(), 1000), tmp_path / "a.bdf")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 40e6 < 32 * 600_000 * 8
    end = read_recording(tmp_path / "a.bdf").read(599_000)
    np.testing.assert_allclose(end, Sawtooth().read(599_000, 600_000), atol=1e-5)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.edf").write_text("old")
    with pytest.raises(InputError, match="too large for EDF"):
        write_recording(Recording([1e9, 0.5], 1000), tmp_path / "a.edf")
    with pytest.raises(InputError, match=r"must end in \.bdf"):
        write_recording(FULL, tmp_path / "a.wav")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " \r\n=1", "a;=1", "\uff1d1"]
)
def test_text_never_becomes_a_formula_but_numbers_stay_numbers(text):
    for delimiter in ",;":
        (cells,) = csv.reader([csv_line([text, "x"])], delimiter=delimiter)
        assert not any(cell.strip().startswith(tuple("=+-@\uff1d")) for cell in cells)
    assert csv_line([-1.5, -2, None, float("nan")]) == "-1.5,-2,,\r\n"
