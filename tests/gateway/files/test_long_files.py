"""Limits, memory and progress."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from gateway.files import ReadOptions, limits, read_recording, stack
from scoring.errors import InputError
from scoring.recording import Recording
from storage.export.signals import write_recording
from tests.support.sample_files import SAMPLES, edf, lines, read_bytes, table


def sparse_npy(path, shape, dtype="<i2"):
    """An array of zeros that takes no room on the disk."""
    with path.open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": dtype, "fortran_order": False, "shape": shape}
        )
        file.truncate(file.tell() + shape[0] * shape[1] * np.dtype(dtype).itemsize)
    return path


def test_ten_hours_of_64_channels_open_in_little_memory(tmp_path):
    path = sparse_npy(tmp_path / "a.npy", (10 * 3600 * 2048, 64))
    tracemalloc.start()
    recording = read_recording(path, ReadOptions(rate_hz=2048))
    span = recording.read(70_000_000, 70_002_048)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (recording.duration_s, span.shape) == (36_000, (64, 2048))
    assert peak < 100e6


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ((2**30, 64), "limit is 64 GiB"),
        ((5000, 600), "600 EMG channels, but the limit is 512"),
        ((5000, 3000), "3,000 columns, but the limit is 2,048"),
        ((49 * 3600 * 1000, 1), "49 hours"),
        ((10**8, 100), f"the limit is {limits.MAX_SAMPLES:,}"),
    ],
)
def test_what_is_too_large_is_refused_without_being_read(tmp_path, shape, cause):
    with pytest.raises(InputError, match=cause):
        read_recording(sparse_npy(tmp_path / "a.npy", shape), ReadOptions(rate_hz=1000))


@pytest.mark.parametrize("suffix", [".bdf", ".csv"])
def test_a_recording_left_on_disk_reads_alike_in_any_spans(tmp_path, monkeypatch, suffix):
    path = tmp_path / f"a{suffix}"
    write_recording(Recording(np.tile(SAMPLES, 4), 500), path)
    whole = read_recording(path).read()
    monkeypatch.setattr(stack, "IN_MEMORY_VALUES", 0)
    recording = read_recording(path)
    path.unlink()
    assert not isinstance(recording.emg, np.ndarray)
    spans = [recording.read(start, start + 333) for start in range(0, 2400, 333)]
    assert np.array_equal(np.hstack(spans), whole)


def test_resampling_does_not_depend_on_the_span(tmp_path, monkeypatch):
    monkeypatch.setattr(stack, "IN_MEMORY_VALUES", 0)
    signals = [("a", "uV", 1500, SAMPLES[0]), ("b", "uV", 1000, SAMPLES[1, :400])]
    recording = read_bytes(tmp_path, edf(signals))
    spans = [recording.read(start, start + 77) for start in range(0, 600, 77)]
    assert np.array_equal(np.hstack(spans), recording.read())


def test_progress_rises_to_one(tmp_path):
    (tmp_path / "a.csv").write_text(lines(row[1:] for row in table()[1:]) * 300)
    shares = []
    read_recording(tmp_path / "a.csv", ReadOptions(rate_hz=1000), shares.append)
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] == 1


def test_csv_is_read_without_importing_a_heavy_library(tmp_path):
    (tmp_path / "a.csv").write_text(lines(table()))
    script = (
        "import sys; from gateway.files import read_recording; read_recording(sys.argv[1]); "
        "print(*{'scipy', 'h5py', 'ezc3d', 'python_calamine'} & {*sys.modules})"
    )
    command = [sys.executable, "-c", script, tmp_path / "a.csv"]
    assert subprocess.run(command, capture_output=True, check=True).stdout.strip() == b""
