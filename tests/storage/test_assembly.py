from dataclasses import replace

import numpy as np
import pytest

from scoring.errors import InputError
from storage.assembly import Assembly
from storage.spool import SampleSpool
from tests.support.frames import bursts, frames_of


def assembled(frames):
    assembly = Assembly()
    for frame in frames:
        assembly.add(frame)
    return assembly


def test_a_missing_frame_is_a_gap_of_its_own_length():
    source = bursts(2)
    frames = frames_of(source)
    assembly = assembled(frames[:2] + frames[3:])
    recording, _ = assembly.recording()
    expected = source.read().copy()
    expected[:, 500:1000] = np.nan
    assert not assembly.whole
    np.testing.assert_array_equal(recording.read(), expected)
    assert "before all of it had arrived" in recording.warnings[0]


def test_ten_probes_are_aligned_by_their_offsets():
    parts = [bursts(2, channels=1, seed=seed) for seed in range(10)]
    streams = [
        frames_of(part, probe_id=f"p{n}", probe_count=10, offset_samples=7 * n)
        for n, part in enumerate(parts)
    ]
    assert not assembled(frame for stream in streams[:9] for frame in stream).whole
    assembly = assembled(frame for stream in reversed(streams) for frame in stream)
    recording, _ = assembly.recording()
    assert assembly.whole
    assert recording.names[3] == "p3 1"
    for n, part in enumerate(parts):
        np.testing.assert_array_equal(recording.read()[n, 7 * n : 7 * n + 2000], part.read()[0])


def test_probes_at_different_rates_are_refused():
    slow = frames_of(replace(bursts(2), rate_hz=500), probe_id="slow", probe_count=2)
    with pytest.raises(InputError, match=r"1000 Hz.*500 Hz"):
        assembled(frames_of(bursts(2), probe_count=2) + slow).recording()


def test_a_stray_sample_number_cannot_claim_hours():
    *frames, end = frames_of(bursts(2))
    with pytest.raises(InputError, match=r"only 2\.0 s"):
        assembled([*frames, end.model_copy(update={"sample_count": 2**26})]).recording()


def test_a_spool_reads_nan_where_nothing_was_written():
    spool = SampleSpool(1)
    spool.write(3, np.array([[7.0]]))
    spool.write(0, np.array([[5.0]]))
    np.testing.assert_array_equal(spool.read(0, 9), [[5, np.nan, np.nan, 7]])
