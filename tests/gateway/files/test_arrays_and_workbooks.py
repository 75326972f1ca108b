"""NumPy arrays, MATLAB files and workbooks."""

import sys

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from gateway.files import ReadOptions, read_recording
from gateway.files.formats import mat
from scoring.errors import InputError
from scoring.grid import Grid
from tests.support.sample_files import SAMPLES, table

pytestmark = pytest.mark.usefixtures("read_in_this_process")

ARRAYS = {
    "channels first": SAMPLES,
    "samples first": SAMPLES.T.copy(),
    "column order": np.asfortranarray(SAMPLES),
    "column order, samples first": SAMPLES.T,
    "big-endian": SAMPLES.astype(">f8"),
    "a batch of one": SAMPLES[None],
    "named fields": np.rec.fromarrays(SAMPLES, names="a,b"),
}


@pytest.mark.parametrize("array", ARRAYS.values(), ids=ARRAYS)
def test_an_arrays_longer_side_is_time(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    recording = read_recording(tmp_path / "a.npy", ReadOptions(rate_hz=1000))
    assert np.array_equal(recording.read(), SAMPLES)
    assert recording.unit == "counts"


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{}, 1]), "not real numbers"),
        (np.ones((3, 4, 5)), "3 × 4 × 5"),
        (SAMPLES, "--rate"),
    ],
)
def test_pickles_cubes_and_unknown_rates_are_refused(tmp_path, array, cause):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match=cause):
        read_recording(tmp_path / "a.npy")


VARIABLES = {
    "a matrix": {
        "data": SAMPLES.T,
        "Fs": 1000,
        "units": "uV",
        "labels": np.array(["RF", "VL"], "O"),
    },
    "a struct": {
        "s": {"emg": SAMPLES, "acc": SAMPLES, "srate": 1000.0, "unit": "uV", "names": ["RF", "VL"]}
    },
    "vectors": {"RF_uV": SAMPLES[0], "VL_uV": SAMPLES[1], "t": np.arange(600) / 1000},
}


@pytest.mark.parametrize("variables", VARIABLES.values(), ids=VARIABLES)
def test_a_matlab_file_gives_the_rate_unit_and_names_saved_in_it(tmp_path, variables):
    savemat(tmp_path / "a.mat", variables)
    recording = read_recording(tmp_path / "a.mat")
    assert (recording.names, recording.rate_hz, recording.unit) == (("RF", "VL"), 1000, "uV")
    assert np.array_equal(recording.read(), SAMPLES)


def test_one_of_several_matrices_must_be_chosen(tmp_path):
    savemat(tmp_path / "a.mat", {"before": -SAMPLES, "after": SAMPLES, "fs": 1000})
    with pytest.raises(InputError, match=r"before, after\. Choose one with --sheet"):
        read_recording(tmp_path / "a.mat")
    assert np.array_equal(
        read_recording(tmp_path / "a.mat", ReadOptions(sheet="After")).read(), SAMPLES
    )


@pytest.mark.parametrize("block_values", [500, 2**21])
def test_matlab_7_3_is_read_whole_or_in_blocks(tmp_path, monkeypatch, block_values):
    monkeypatch.setattr(mat, "_BLOCK_VALUES", block_values)
    with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, value in {"emg": SAMPLES, "fs": [[1000.0]]}.items():
            file.create_dataset(name, data=value).attrs["MATLAB_class"] = np.bytes_("double")
    with (tmp_path / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    recording = read_recording(tmp_path / "a.mat")
    assert recording.rate_hz == 1000
    assert np.array_equal(recording.read(), SAMPLES)


def test_an_otb_export_gives_its_grids_and_force(tmp_path):
    grids = ("Rectus Femoris - IN 1 - GR08MM1305", "Vastus Medialis - IN 2 - GR04MM1305")
    labels = [f"{grid} ({number})[uV]" for grid in grids for number in range(1, 65)]
    labels += [f"Decomposition of {grids[0]} (1)[a.u]", "acquired data[ %(MVC)]"]
    data = np.random.default_rng(0).normal(size=(300, 130))
    savemat(
        tmp_path / "a.mat",
        {"Data": data, "Description": np.array(labels, "O"), "SamplingFrequency": 2048},
    )
    both = read_recording(tmp_path / "a.mat")
    assert (both.channels, both.grid, both.force_unit) == (128, None, "%MVC")
    assert "--channels 'grid1'" in both.warnings[0]
    second = read_recording(tmp_path / "a.mat", ReadOptions(channels="grid2"))
    assert (second.grid, second.muscle) == (Grid.parse("GR04MM1305"), "vastus-medialis")
    assert np.array_equal(second.read(), data.T[64:128])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_the_one_sheet_of_samples_is_found_among_notes(tmp_path):
    header, *body = table()
    rows = [
        ["Trial 3"],
        [],
        header,
        *([float(t), float(a), b.replace(".", ",")] for t, a, b in body),
    ]
    recording = read_recording(workbook(tmp_path / "a.xlsx", Notes=[["Age", 71]], Data=rows))
    assert (recording.names, recording.rate_hz) == (("RF", "VL"), 1000)
    assert np.array_equal(recording.read(), SAMPLES)


def test_one_of_several_sheets_must_be_chosen(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Left=table(200), Right=table(300))
    with pytest.raises(InputError, match=r"Left, Right\. Choose one with --sheet"):
        read_recording(path)
    with pytest.raises(InputError, match="--sheet is 'Up'"):
        read_recording(path, ReadOptions(sheet="Up"))
    assert read_recording(path, ReadOptions(sheet="right")).samples == 300


@pytest.mark.parametrize(
    ("library", "name", "start"),
    [
        ("python_calamine", "a.xlsx", b"PK\x03\x04"),
        ("pymatreader", "a.mat", b"x"),
        ("ezc3d", "a.c3d", b"x"),
    ],
)
def test_a_damaged_file_and_a_missing_library_are_each_named(
    tmp_path, monkeypatch, library, name, start
):
    (tmp_path / name).write_bytes(start + b"rubbish" * 100)
    with pytest.raises(InputError, match="damaged or cut short"):
        read_recording(tmp_path / name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=r'pip install "\.\[files\]"'):
        read_recording(tmp_path / name)
