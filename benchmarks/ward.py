"""The load of the system benchmark: probes that replay recordings, and phones that watch them.

Frames are packed beforehand, since real probes do not share the server's cores. None is sent twice,
so a frame that the server drops leaves its test unscored.
"""

import asyncio
import json
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

import aiohttp
import numpy as np

import twin
from gateway.probe.recorder import FRAME_S
from gateway.probe.uplink import Uplink
from gateway.wire.bodies import Body, End, Samples
from gateway.wire.frames import Frame, encode
from gateway.wire.packing import Packer, describe
from gateway.wire.topics import topic
from storage.enrolment import probe_key
from storage.events.base import new_id

Timed = tuple[float, Body]  # with the time at which its last sample is taken


@dataclass
class Timings:
    """When each recording's first and last samples were taken, and the latencies so far."""

    began_s: dict[str, float] = field(default_factory=dict)
    ended_s: dict[str, float] = field(default_factory=dict)
    stream_s: list[float] = field(default_factory=list)
    score_s: list[float] = field(default_factory=list)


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
                yield began_s + due_s, replace(body, first_sample=samples + body.first_sample)
            elif isinstance(body, End):
                began_s, samples = began_s + due_s, samples + body.sample_count
            elif not samples:
                yield due_s, body.model_copy(update={"protocol": "cyclic"})


async def replay(uplink: Uplink, recordings: Iterable[Iterable[Timed]], timings: Timings) -> None:
    """Send `recordings` back to back, on a clock that waits for nobody."""
    assert uplink.pairing
    endpoint = uplink.link.endpoint
    frames, secret = topic(endpoint.username, "frames"), probe_key(endpoint.password)
    began_s = time.monotonic()
    for bodies in recordings:
        key = new_id()
        timings.began_s[key] = began_s
        for sequence, (due_s, body) in enumerate(bodies):
            await asyncio.sleep(began_s + due_s - time.monotonic())
            uplink.link.send(frames, secret + encode(Frame(key, uplink.pairing, sequence, body)))
        began_s = timings.ended_s[key] = began_s + due_s


async def watch(response: aiohttp.ClientResponse, timings: Timings) -> None:
    """A window's latency counts from its oldest sample, so it includes the window's 250 ms."""
    while block := await response.content.readuntil(b"\n\n"):
        now_s, data = time.monotonic(), block.partition(b"data: ")[2]
        if b"event: features" in block:
            window = json.loads(data)
            began_s = timings.began_s[window["recording_id"]] + window["start_s"]
            timings.stream_s.append(now_s - began_s)
        elif b"event: scored" in block:
            timings.score_s.append(now_s - timings.ended_s[json.loads(data)["recording_id"]])
        elif b"event: refused" in block:
            raise RuntimeError(f"A test was not scored: {data.decode()}")
