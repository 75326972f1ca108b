"""The whole system under live grids, with the probes and the phones on the same machine.

Each grid (32 channels at 1000 Hz) has a phone on its live stream. Some grids replay sit-to-stand
tests back to back; the others send one recording that outlasts the run, and so is never scored.
A load is held if latency keeps within its limits and neither lag nor memory grows.
"""

import asyncio
import gc
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import cycle
from pathlib import Path

import aiohttp
import numpy as np
import psutil

import twin
from mobile_api.access.sessions import start_session
from scoring.recording import Recording
from scoring.rolling import WINDOW_S
from storage.events.base import new_id
from storage.log import EventLog
from storage.projections.people import get_account
from tests.support.mosquitto import Mosquitto
from tests.support.processes import Server
from tests.support.ward import Bed, admit, connected

SECONDS = float(os.environ.get("MYOCLOCK_BENCH_SECONDS", "300"))
# Grids, and how many of them take tests back to back.
LOADS = {"embedded": ((30, 30), (20, 20), (10, 10)), "mosquitto": ((100, 10), (70, 7), (50, 5))}
STREAM_LIMIT_S, SCORE_LIMIT_S = 0.5, 2.0
LAG_GROWTH_S, MEMORY_GROWTH = 0.1, 1.15
HOPELESS_S = 5.0


@dataclass
class Timings:
    """When each recording's first sample was taken, each test's last, and the latencies."""

    began_s: dict[str, float] = field(default_factory=dict)
    ended_s: dict[str, float] = field(default_factory=dict)
    stream_s: list[float] = field(default_factory=list)
    score_s: list[float] = field(default_factory=list)
    memory_mb: list[float] = field(default_factory=list)

    @property
    def hopeless(self) -> bool:
        return max(self.stream_s[-1:] + self.score_s[-1:], default=0) > HOPELESS_S


def _tests() -> list[Recording]:
    made = (twin.simulate(30 + 7 * seed, seed=seed).recording for seed in range(8))
    return [replace(one, emg=np.rint(one.read()), acceleration=None, force=None) for one in made]


async def _exercise(bed: Bed, tests: Iterator[Recording], until_s: float, timings: Timings) -> None:
    def timed(recording_id: str, recording: Recording) -> Iterator[Recording]:
        timings.began_s[recording_id] = now_s = time.monotonic()
        timings.ended_s[recording_id] = now_s + recording.duration_s
        yield recording

    while time.monotonic() < until_s and not timings.hopeless:
        key = new_id()
        await bed.probe.send(
            timed(key, next(tests)), "sit-to-stand", realtime=True, recording_id=key
        )


async def _stream(bed: Bed, tests: list[Recording], timings: Timings) -> None:
    def pieces() -> Iterator[Recording]:
        timings.began_s[key] = time.monotonic()
        yield from cycle(tests)

    await bed.probe.send(pieces(), "cyclic", realtime=True, recording_id=(key := new_id()))


async def _watch(http: aiohttp.ClientSession, bed: Bed, token: str, timings: Timings) -> None:
    """A window's latency counts from its oldest sample, so it includes the window's 250 ms."""
    path, headers = f"/api/v1/patients/{bed.patient_id}/live", {"Authorization": f"Bearer {token}"}
    async with http.get(path, headers=headers) as response:
        while block := await response.content.readuntil(b"\n\n"):
            now_s, data = time.monotonic(), block.partition(b"data: ")[2]
            if b"event: features" in block:
                window = json.loads(data)
                began_s = timings.began_s[window["recording_id"]] + window["start_s"]
                timings.stream_s.append(now_s - began_s)
            elif b"event: scored" in block:
                timings.score_s.append(now_s - timings.ended_s[json.loads(data)["recording_id"]])


async def _load(
    server: Server, beds: list[Bed], tokens: list[str], testing: int
) -> dict[str, float]:
    timings, tests, process = Timings(), _tests(), psutil.Process(server.process.pid)
    gc.freeze()
    turns, testers = cycle(tests), beds[:: len(beds) // testing][:testing]
    connector, patience = aiohttp.TCPConnector(limit=0), aiohttp.ClientTimeout(total=None)
    async with (
        connected(beds, server.mqtt_url),
        aiohttp.ClientSession(server.url, connector=connector, timeout=patience) as http,
    ):
        endless = [
            asyncio.create_task(_watch(http, bed, token, timings))
            for bed, token in zip(beds, tokens, strict=True)
        ]
        ramp_s, probes, cpu_s = tests[0].duration_s, [], _cpu_s(process)
        until_s = time.monotonic() + ramp_s + SECONDS
        for bed in beds:
            if bed in testers:
                probes.append(asyncio.create_task(_exercise(bed, turns, until_s, timings)))
            else:
                endless.append(asyncio.create_task(_stream(bed, tests, timings)))
            await asyncio.sleep(ramp_s / len(beds))
        while time.monotonic() < until_s and not timings.hopeless:
            family = [process, *process.children()]
            timings.memory_mb.append(sum(one.memory_info().rss for one in family) / 1e6)
            await asyncio.sleep(1)
        if timings.hopeless:
            for task in endless[len(beds) :]:
                task.cancel()
        await asyncio.gather(*probes)
        async with asyncio.timeout(600):
            while len(timings.score_s) < len(timings.ended_s):
                await asyncio.sleep(0.1)
        for task in endless:
            task.cancel()
    recorded_s = len(timings.stream_s) * WINDOW_S
    stored = sum(path.stat().st_size for path in server.data.glob("*.db"))
    return _summary(timings) | {
        "cpu_ms_per_grid_s": 1000 * (_cpu_s(process) - cpu_s) / recorded_s,
        "log_kb_per_grid_s": stored / 1000 / recorded_s,
    }


def _cpu_s(process: psutil.Process) -> float:
    return sum(sum(one.cpu_times()[:2]) for one in (process, *process.children()))


def _summary(timings: Timings) -> dict[str, float]:
    """Growth compares the last fifth of the run with the second."""
    lags, memory = (
        np.array_split(values or [np.inf] * 5, 5)
        for values in (timings.stream_s, timings.memory_mb)
    )
    return {
        "stream_p50_s": float(np.median(timings.stream_s)),
        "stream_p99_s": float(np.percentile(timings.stream_s, 99)),
        "score_p50_s": float(np.median(timings.score_s)),
        "score_p99_s": float(np.percentile(timings.score_s, 99)),
        "lag_growth_s": float(np.median(lags[-1]) - np.median(lags[1])),
        "memory_mb": float(np.median(memory[-1])),
        "memory_growth": float(np.median(memory[-1]) / np.median(memory[1])),
    }


async def measure(broker: str, grids: int, testing: int) -> dict[str, float]:
    with ExitStack() as exits:
        folder = Path(exits.enter_context(tempfile.TemporaryDirectory()))
        beds, flags = admit(folder / "data", grids), ["--mqtt-port", "0"]
        with EventLog(folder / "data") as log:
            tokens = [start_session(log, get_account(log.db, b.patient_id)).token for b in beds]
        if broker == "mosquitto":
            mosquitto = Mosquitto(_mosquitto(), folder / "mosquitto")
            for bed in beds:
                mosquitto.allow(bed.enrolment.probe_id, bed.enrolment.secret)
            flags = ["--mqtt", exits.enter_context(mosquitto).gateway_url]
        server = exits.enter_context(Server(folder, *flags))
        await server.start()
        return await _load(server, beds, tokens, testing)


def _held(figures: dict[str, float]) -> bool:
    quick = figures["stream_p99_s"] <= STREAM_LIMIT_S and figures["score_p99_s"] <= SCORE_LIMIT_S
    steady = figures["lag_growth_s"] < LAG_GROWTH_S and figures["memory_growth"] < MEMORY_GROWTH
    return quick and steady


def _mosquitto() -> str | None:
    return shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto")


def run() -> dict[str, float]:
    """`grids_<broker>` is the first load, going down from the aim, that was held; 0 if none was."""
    figures: dict[str, float] = {}
    for broker, loads in LOADS.items():
        if broker == "mosquitto" and not _mosquitto():
            print("Mosquitto is left out: it is not installed.", file=sys.stderr)
            continue
        figures[f"grids_{broker}"] = 0
        for grids, testing in loads:
            measured = asyncio.run(measure(broker, grids, testing))
            figures |= {f"{broker}_{grids}_{name}": value for name, value in measured.items()}
            if _held(measured):
                figures[f"grids_{broker}"] = grids
                break
    return figures


if __name__ == "__main__":  # with no arguments, or with BROKER GRIDS TESTING
    chosen = asyncio.run(measure(sys.argv[1], *map(int, sys.argv[2:]))) if sys.argv[1:] else run()
    for figure, value in chosen.items():
        print(f"{figure}: {value:.3f}")
