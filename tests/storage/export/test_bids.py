import numpy as np
import pytest

from gateway.files import read_recording
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Recording
from storage.export.bids import Run, write_bids
from tests.support.bids import validator_errors

EMG = np.random.default_rng(0).normal(0, 50, (64, 700))
GRID = Recording(EMG, 2048, grid=Grid.parse("GR08MM1305"), acceleration=EMG[:3], force=EMG[0])
BIPOLAR = Recording(EMG[:1], 1259.259, "counts", names=("=a\tb",), muscles=("biceps",))


def test_the_validator_passes_every_montage_and_sees_a_fault(tmp_path):
    runs = [
        Run("../a 1", GRID, "sit-to-stand", {"age": 92.5, "sex": "female", "site": "x"}, 1e9),
        Run("../a 1", BIPOLAR, "sit-to-stand"),
        Run("A1", BIPOLAR, "walking"),
    ]
    paths = write_bids(runs, tmp_path / "set", "Test", {"site": "Where."})
    assert [path.parts[-4] for path in paths] == ["sub-a1", "sub-a1", "sub-A12"]
    assert validator_errors(tmp_path / "set", tmp_path / "cache") == []
    assert [read_recording(path).unit for path in paths] == ["uV", "counts", "counts"]
    paths[0].with_suffix(".json").write_text("{}")
    assert validator_errors(tmp_path / "set", tmp_path / "cache")


def test_electrodes_and_coordinates_alone_describe_the_grid(tmp_path):
    (path,) = write_bids([Run("1", GRID, "sustained")], tmp_path, "Test")
    path.write_bytes(path.read_bytes().replace(b"emg grid=", b"some text"))
    grid = read_recording(tmp_path).grid
    assert (grid.name, grid.positions) == ("13x5@8-part", GRID.grid.positions)


def test_nothing_is_overwritten_and_nothing_half_written(tmp_path):
    def runs():
        yield Run("1", BIPOLAR, "cyclic")
        raise InputError("stop")

    with pytest.raises(InputError, match="stop"):
        write_bids(runs(), tmp_path, "Test")
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "notes").touch()
    with pytest.raises(InputError, match="new or empty folder"):
        write_bids(runs(), tmp_path, "Test")
