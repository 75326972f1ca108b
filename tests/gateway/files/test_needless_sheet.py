import numpy as np
from scipy.io import savemat

from gateway.files import ReadOptions, read_recording

SAMPLES = np.random.default_rng(1).normal(0, 50, (600, 1))
OPTIONS = ReadOptions(rate_hz=1000, sheet="Left")


def test_a_sheet_given_for_a_text_file_is_ignored_with_a_warning(tmp_path):
    np.savetxt(tmp_path / "a.csv", SAMPLES)
    recording = read_recording(tmp_path / "a.csv", OPTIONS)
    [warning] = recording.warnings
    assert "--sheet 'Left' was ignored" in warning
    np.testing.assert_allclose(recording.read(), SAMPLES.T, rtol=1e-6)


def test_a_sheet_that_is_used_gives_no_warning(tmp_path):
    savemat(tmp_path / "a.mat", {"Left": SAMPLES, "Right": -SAMPLES})
    assert read_recording(tmp_path / "a.mat", OPTIONS).warnings == ()
