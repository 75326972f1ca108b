"""The load of the system benchmark: probes that replay recordings, and phones that watch them.

Frames are packed beforehand. None is sent twice, so one that the server drops leaves its test
unscored.
"""

import asyncio
import json
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import aiohttp
import numpy as np
from pydantic import BaseModel

import twin
from benchmarks.bare_probe import BareProbe
from gateway.probe.recorder import FRAME_S
from gateway.wire.bodies import Body, End, Samples
from gateway.wire.packing import Packer, describe
from storage.events.base import new_id

TICK_S = 0.01  # frames leave at the next tick, to spare wake-ups; the wait counts as latency

Timed = tuple[float, Body]  # with the time at which its last sample is taken


@dataclass
class Timings:
    """When each recording's first and last samples were taken, and the latencies so far."""

    began_s: dict[str, float] = field(default_factory=dict)
    ended_s: dict[str, float] = field(default_factory=dict)
    stream_s: list[float] = field(default_factory=list)
    score_s: list[float] = field(default_factory=list)


class _Window(BaseModel):
    recording_id: str
    start_s: float


def simulated_tests() -> list[list[Timed]]:
    """Sit-to-stand tests of eight twins: 32 channels at 1000 Hz, in whole microvolts."""
    return [_test(30 + 7 * seed, seed) for seed in range(8)]


def _test(age_years: float, seed: int) -> list[Timed]:
    made = twin.simulate(age_years, seed=seed).recording
    recording = replace(made, emg=np.rint(made.read()), acceleration=None, force=None)
    start = describe(recording, "sit-to-stand")
    packer = Packer(start, FRAME_S)
    samples = [body for block in packer.bodies(recording) for body in block]
    ends_s = [body.first_sample / recording.rate_hz for body in samples[1:]]
    timed = zip([*ends_s, recording.duration_s], samples, strict=True)
    return [(0.0, start), *timed, (recording.duration_s, packer.end())]


def session(tests: Iterable[list[Timed]]) -> Iterator[Timed]:
    """The samples of `tests` as one long exercise, which has no end frame."""
    began_s, samples = 0.0, 0
    for test in tests:
        for due_s, body in test:
            if isinstance(body, Samples):
                first = samples + body.first_sample
                yield began_s + due_s, Samples(first, body.rows, body.sample_type, body.payload)
            elif isinstance(body, End):
                began_s, samples = began_s + due_s, samples + body.sample_count
            elif not samples:
                yield due_s, body.model_copy(update={"protocol": "cyclic"})


async def replay(probe: BareProbe, recordings: Iterable[Iterable[Timed]], timings: Timings) -> None:
    """Send `recordings` back to back, on a clock that waits for nobody."""
    began_s = time.monotonic()
    for bodies in recordings:
        key = new_id()
        timings.began_s[key] = began_s
        for sequence, (due_s, body) in enumerate(bodies):
            await asyncio.sleep(math.ceil((began_s + due_s) / TICK_S) * TICK_S - time.monotonic())
            probe.send(key, sequence, body)
        began_s = timings.ended_s[key] = began_s + due_s


async def watch(response: aiohttp.ClientResponse, timings: Timings) -> None:
    """A window's latency counts from its oldest sample, so it includes the window's 250 ms."""
    while block := await response.content.readuntil(b"\n\n"):
        now_s, data = time.monotonic(), block.partition(b"data: ")[2]
        if b"event: features" in block:
            window = _Window.model_validate_json(data)
            began_s = timings.began_s[window.recording_id] + window.start_s
            timings.stream_s.append(now_s - began_s)
        elif b"event: scored" in block:
            timings.score_s.append(now_s - timings.ended_s[json.loads(data)["recording_id"]])
        elif b"event: refused" in block:
            raise RuntimeError(f"A test was not scored: {data.decode()}")
