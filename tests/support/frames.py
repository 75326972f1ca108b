"""Frame events made by hand, and the agents running on a real log."""

import time
from contextlib import asynccontextmanager
from itertools import pairwise

import numpy as np

from gateway.tasks import running
from scoring.recording import Recording
from storage.events.recordings import Layout, SamplesReceived, StreamEnded, StreamStarted
from storage.projections.recordings import get_recording
from storage.projections.scores import get_result
from storage.store import Store
from streams.agents import AgentConfig
from streams.closing import close_quiet_recordings
from streams.host import AgentHost
from streams.log_feed import LogFeed
from tests.support.waiting import eventually

PATIENT = "a" * 32
RECORDING = "b" * 32


def bursts(seconds=8, channels=2, seed=0):
    """A second of noise and a second of activity, in turns."""
    noise = np.random.default_rng(seed).normal(size=(channels, seconds * 1000 + 7))
    muscle = np.array([np.convolve(row, np.hanning(8), "valid") for row in noise])
    working = np.arange(seconds * 1000) // 1000 % 2
    return Recording(np.rint(80 * muscle * working + 3 * noise[:, 7:]), 1000)


def frames_of(recording, cuts=None, protocol="cyclic", **fields):
    """The events of `recording`, cut at the given samples. `fields` may set ids and the offset."""
    ids = {"patient_id": PATIENT, "recording_id": RECORDING, "probe_id": "probe"}
    ids |= {name: fields.pop(name) for name in list(fields) if name in ids}
    extra = [] if recording.acceleration is None else [recording.acceleration]
    rows = np.vstack([recording.read(), *extra])
    layout = Layout(
        rate_hz=recording.rate_hz,
        unit=recording.unit,
        names=recording.names,
        muscles=recording.muscles,
        grid=recording.grid,
        acceleration_axes=len(rows) - recording.channels,
    )
    cuts = range(0, recording.samples, 500) if cuts is None else cuts
    samples = [
        SamplesReceived(
            **ids,
            sequence=number,
            first_sample=start,
            rows=len(rows),
            sample_type="float64",
            payload=rows[:, start:stop].T.tobytes(),
        )
        for number, (start, stop) in enumerate(pairwise(sorted({0, *cuts, recording.samples})), 1)
    ]
    return [
        StreamStarted(**ids, protocol=protocol, layout=layout, **fields),
        *samples,
        StreamEnded(**ids, sequence=len(samples) + 1, sample_count=recording.samples),
    ]


@asynccontextmanager
async def agents_on(data, close_after_s=900.0, scoring_processes=0, clock=time.time):
    """A store with the recording agents at work on it."""
    async with Store(data, clock) as store, AgentHost() as host:
        feed = LogFeed(store, AgentConfig(None, close_after_s, scoring_processes))
        async with running(feed.run(host), close_quiet_recordings(store, close_after_s)):
            yield store


async def settled(store, recording_id=RECORDING):
    """Wait until nothing of a recording awaits a score; gives its row and its result."""

    async def done():
        row = await store.query(get_recording, recording_id)
        return row and row.status in ("scored", "failed") and row

    return await eventually(done), await store.query(get_result, recording_id)
