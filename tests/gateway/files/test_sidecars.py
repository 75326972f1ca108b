"""What only the files beside a recording say."""

import json

import numpy as np
import pytest

from gateway.files import ReadOptions, read_recording
from scoring.errors import InputError
from tests.support.sample_files import SAMPLES, edf, lines, read_bytes


@pytest.fixture
def dataset(tmp_path):
    """Four unitless channels on a 2 x 2 grid of 5 mm, and a trigger, with inherited sidecars."""
    folder = tmp_path / "sub-01" / "emg"
    folder.mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    signals = [(name, "", 1000, SAMPLES[0] / 1000) for name in "abcdT"]
    (folder / "sub-01_task-hold_emg.edf").write_bytes(edf(signals))
    channels = [["name", "type", "units", "target_muscle", "signal_electrode"]]
    channels += [[name, "EMG", "mV", "Rectus femoris", name.upper()] for name in "abcd"]
    (tmp_path / "task-hold_channels.tsv").write_text(lines([*channels, ["T", "TRIG", "V"]], "\t"))
    (tmp_path / "task-walk_channels.tsv").write_text("not for this task")
    electrodes = [["name", "x", "y"], ["A", 1, 2], ["B", 1, 2.5], ["C", 1.5, 2.5], ["D", 1.5, 2]]
    (folder / "sub-01_electrodes.tsv").write_text(lines(electrodes, "\t"))
    (folder / "sub-01_coordsystem.json").write_text('{"EMGCoordinateUnits": "cm"}')
    return tmp_path


def test_bids_sidecars_give_unit_kind_muscle_and_grid(dataset):
    recording = read_recording(dataset)
    assert (recording.names, recording.unit) == (tuple("abcd"), "uV")
    assert recording.read()[0] == pytest.approx(SAMPLES[0], abs=0.01)
    assert recording.muscle == "rectus-femoris"
    assert recording.grid.pitch_mm == 5
    assert recording.grid.positions == ((0, 0), (1, 0), (1, 1), (0, 1))


def test_a_folder_of_several_recordings_lists_them(dataset):
    (dataset / "sub-01/emg/sub-01_task-walk_emg.edf").write_bytes(edf())
    with pytest.raises(InputError, match=r"2 recordings.*sub-01/emg/sub-01_task-walk_emg\.edf"):
        read_recording(dataset)


def test_any_recording_may_have_a_json_sidecar(tmp_path):
    np.save(tmp_path / "a.npy", SAMPLES)
    (tmp_path / "a.json").write_text(json.dumps({"SamplingFrequency": 2048, "Units": "mV"}))
    recording = read_recording(tmp_path / "a.npy")
    assert recording.rate_hz == 2048
    assert np.array_equal(recording.read(), SAMPLES * 1000)
    assert read_recording(tmp_path / "a.npy", ReadOptions(unit="counts")).unit == "counts"


def test_where_header_and_sidecar_disagree_the_header_counts_aloud(tmp_path):
    (tmp_path / "a_channels.tsv").write_text("name\tunits\nRF\tV\nVL\tV\n")
    recording = read_bytes(tmp_path, edf(), "a.edf")
    assert recording.read() == pytest.approx(SAMPLES, abs=0.01)
    assert recording.warnings == ("The file says uV and its sidecar V; uV is assumed.",)


def test_a_broken_sidecar_is_named(tmp_path):
    (tmp_path / "a.json").write_text("{")
    with pytest.raises(InputError, match=r"a\.json: It is not valid JSON"):
        read_bytes(tmp_path, edf(), "a.edf")
