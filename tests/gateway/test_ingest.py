import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from gateway.ingest import ingest, recording_events
from scoring.errors import InputError
from scoring.recording import Recording
from storage.assembly import Assembly, assemble
from storage.events.base import new_id
from storage.events.recordings import SamplesReceived
from storage.projections.recordings import get_recording
from storage.store import Store
from tests.support.gateway_rig import noise

COUNTS = np.random.default_rng(0).integers(-300, 300, (3, 5000)).astype(float)


def through_frames(recording):
    """The samples as they come out again, and the sample types that carried them."""
    assembly, types = Assembly(), set()
    for batch in recording_events(recording, "cyclic", "patient", new_id()):
        for event in batch:
            assembly.add(event)
            types |= {event.sample_type} if isinstance(event, SamplesReceived) else set()
    assert assembly.whole
    return assembly.recording()[0].read(), types


@pytest.mark.parametrize(
    ("emg", "types"),
    [
        (COUNTS, {"int16"}),
        (COUNTS * [[0.286], [0.1], [1e-3]], {"int16"}),
        ((COUNTS + 2000) / 8, {"int16"}),
        (COUNTS * 1000, {"int32"}),
        (np.where(np.arange(5000) == 7, np.nan, COUNTS * 0.286), {"int16", "float32"}),
        (np.sin(COUNTS + 0.5).astype(np.float32), {"float32"}),
        (np.sin(COUNTS), {"float64"}),
    ],
)
def test_samples_travel_in_the_narrowest_exact_type(emg, types):
    samples, used = through_frames(Recording(emg, 1000))
    np.testing.assert_array_equal(samples, emg)
    assert used == types


def test_a_late_sample_off_the_converters_steps_is_kept_exactly():
    emg = np.tile(COUNTS * 0.286, 30)
    emg[1, -1] = 0.1
    np.testing.assert_array_equal(through_frames(Recording(emg, 1000))[0], emg)


@settings(max_examples=150)
@given(arrays(float, (2, 5), elements=st.floats(allow_infinity=False) | st.sampled_from([0, 0.1])))
def test_any_number_travels_without_loss(emg):
    np.testing.assert_array_equal(through_frames(Recording(emg, 1000))[0], emg)


async def test_an_upload_becomes_a_whole_recording_of_its_own_date(tmp_path):
    sent = noise(5)
    async with Store(tmp_path) as store:
        recording_id = await ingest(store.append, sent, "walking", "patient", recorded_at=1e9)
        row = await store.query(get_recording, recording_id)
        recording, protocol = (await store.query(assemble, recording_id)).recording()
    assert (row.patient_id, row.started_at, row.whole) == ("patient", 1e9, True)
    assert protocol == "walking"
    np.testing.assert_array_equal(recording.read(), sent.emg)


class Endless:
    def __init__(self, seconds):
        self.shape = 64, seconds * 2048

    def read(self, start, stop):
        return np.full((64, stop - start), 3.0)


def test_a_long_recording_takes_little_memory():
    tracemalloc.start()
    try:
        batches = recording_events(Recording(Endless(200), 2048), "cyclic", "patient", new_id())
        sent = sum(len(getattr(event, "payload", b"")) for batch in batches for event in batch)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert sent == 64 * 200 * 2048 * 2
    assert peak < 20e6


@pytest.mark.parametrize(
    ("recording", "words"),
    [(Recording(Endless(5 * 3600), 2048), "Split it"), (noise(rate_hz=10), "rate_hz")],
)
async def test_a_recording_beyond_the_limits_is_refused_before_anything_is_logged(recording, words):
    async def append(events):
        pytest.fail("An event was appended.")

    with pytest.raises(InputError, match=words):
        await ingest(append, recording, "cyclic", "patient")
