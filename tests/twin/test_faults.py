import numpy as np
import pytest

from scoring.spectrum import welch
from twin import Fault, simulate


def recorded(*faults):
    return simulate(60, seed=2, repetitions=1, grid="3x2", faults=faults)


@pytest.fixture(scope="module")
def clean():
    return recorded().recording.read()


@pytest.mark.parametrize(
    ("fault", "low_hz", "high_hz"), [("mains", 49, 51), ("mains-60", 59, 61), ("movement", 0, 10)]
)
def test_hum_and_movement_add_power_in_their_own_band(clean, fault, low_hz, high_hz):
    added = welch(recorded(fault).recording.read() - clean, 1000, segment_s=2)
    assert added.between(low_hz, high_hz).sum() > 0.8 * added.density.sum() > 0


@pytest.mark.parametrize("fault", ["dead", "loose", "dead:4"])
def test_a_bad_electrode_is_the_one_that_the_truth_names(clean, fault):
    twin = recorded(fault)
    changed = np.flatnonzero((twin.recording.read() != clean).any(axis=1))
    assert twin.truth.faults == {fault.removesuffix(":4"): tuple(changed + 1)}
    assert len(changed) == 1
    at_rest = twin.recording.read(0, 1500)[changed].std()
    assert at_rest > 5 * clean[:, :1500].std() if fault == "loose" else at_rest == 0


def test_clipping_cuts_the_peaks_and_nothing_else(clean):
    assert np.abs(clean).max() > 75
    clipped = recorded(Fault("clipping", severity=2)).recording.read()
    np.testing.assert_array_equal(clipped, np.clip(clean, -75, 75))


def test_a_lost_frame_takes_every_signal_with_it(clean):
    recording = recorded(Fault("lost-frames", severity=4)).recording
    lost = np.isnan(recording.read())
    assert 0.03 < lost.mean() < 0.25
    assert (lost == np.isnan(recording.acceleration[0])).all()
    np.testing.assert_array_equal(recording.read()[~lost], clean[~lost])
