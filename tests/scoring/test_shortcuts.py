"""The scorer's shortcuts save work, and change no result."""

from itertools import groupby

import numpy as np
import pytest

from scoring.analysis import analyze
from scoring.artefacts import frozen
from scoring.examination import examine
from scoring.mfa.model import shipped_models
from scoring.recording import Recording


def _three_bursts():
    times_s = np.arange(18_000) / 1000
    effort = 3 + 100 * (np.abs(times_s % 6 - 3) < 1)
    return effort * np.random.default_rng(0).standard_normal((2, times_s.size))


class Counted:
    def __init__(self, samples):
        self.shape, self.samples_read, self._samples = samples.shape, 0, samples

    def read(self, start, stop):
        self.samples_read += stop - start
        return self._samples[:, start:stop]


def test_a_short_recording_is_read_once():
    source = Counted(_three_bursts())
    assert len(analyze(Recording(source, 1000), "cyclic").contractions) == 3
    assert source.samples_read == source.shape[1]


@pytest.mark.parametrize("flaw", ["none", "gap", "stall", "noise gate", "jolt"])
def test_the_first_pass_is_reused_only_where_it_filtered_the_same_samples(flaw, monkeypatch):
    emg = _three_bursts()
    match flaw:
        case "gap":
            emg[:, 8000:8400] = np.nan
        case "stall":
            emg[0, 8000:8400] = 50
        case "noise gate":
            emg[0, np.abs(np.arange(18_000) % 6000 - 3000) > 1100] = 0
        case "jolt":
            emg[0, 9000:9004] = 50_000
    recording = Recording(emg, 1000)
    held = examine(recording, "cyclic")
    monkeypatch.setattr("scoring.examination.HELD_BYTES", 0)
    afresh = examine(recording, "cyclic")
    for name in ("cleaner", "wide_cleaner"):
        signals = (getattr(each, name).read(0, recording.samples) for each in (held, afresh))
        np.testing.assert_array_equal(*signals)


@pytest.mark.parametrize("length", [99, 100, 101, 149])
def test_a_frozen_run_is_found_wherever_it_begins(length):
    block = np.random.default_rng(length).integers(0, 3, (400 - length + 1, 400)).astype(float)
    for start, row in enumerate(block):
        row[start : start + length] = 7
    sizes = [[len(list(run)) for _, run in groupby(row)] for row in block]
    expected = [np.repeat(row, row) >= 100 for row in sizes]
    np.testing.assert_array_equal(frozen(block, 1000), expected)


def test_a_changed_copy_of_a_model_does_not_inherit_its_name():
    model = shipped_models()[0]
    assert model.name != model.model_copy(update={"fewest_rises": 99}).name
