"""Formats that compiled libraries parse are read in a child process."""

import io

import numpy as np
import pytest
from scipy.io import savemat

from gateway.files import ReadOptions, isolation, read_recording, reader
from scoring.errors import InputError
from scoring.grid import Grid
from tests.support.sample_files import SAMPLES, read_bytes


def matlab_file():
    labels = np.array(["a (mV)", "b (mV)", "acc z (g)", "Force (N)"], "O")
    file = io.BytesIO()
    savemat(file, {"data": np.vstack([SAMPLES, SAMPLES]), "fs": 1000, "labels": labels})
    return file.getvalue()


def test_the_child_hands_over_the_whole_recording(tmp_path, monkeypatch):
    (tmp_path / "a.mat").write_bytes(matlab_file())
    options = ReadOptions(rate_hz=500, grid=Grid.parse("2x1@5"), channels=(2, "a"), muscle="rf")
    shares = []
    there = read_recording(tmp_path / "a.mat", options, shares.append)
    monkeypatch.setattr(reader, "_NATIVE", set())
    here = read_recording(tmp_path / "a.mat", options)
    assert len(shares) > 1
    assert here.warnings
    np.testing.assert_equal(vars(there), vars(here))


def test_the_childs_refusal_is_passed_on(tmp_path):
    with pytest.raises(InputError, match=r"^a\.xlsx: It is damaged or cut short"):
        read_bytes(tmp_path, b"PK\x03\x04 and no more", "a.xlsx")


def test_a_library_that_crashes_gives_a_clear_error(tmp_path, monkeypatch):
    monkeypatch.setattr(isolation, "_CHILD", "import os; print('{half'); os._exit(139)")
    with pytest.raises(InputError, match="the library that reads it gave up"):
        read_bytes(tmp_path, matlab_file(), "a.mat")
