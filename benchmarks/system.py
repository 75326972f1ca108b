"""The whole system under live grids, with the probes and the phones on the same machine.

Each grid has a phone on its live stream. It takes sit-to-stand tests back to back, or sends one
long exercise, whose final score falls outside the run. A load is held if every test is scored,
latency keeps within its limits, and neither lag nor memory grows.
"""

import asyncio
import gc
import os
import shutil
import sys
import tempfile
import time
from contextlib import AsyncExitStack, closing
from itertools import cycle, takewhile
from pathlib import Path

import aiohttp
import numpy as np
import psutil

from benchmarks.bare_probe import BareProbe
from benchmarks.ward import Timings, replay, session, simulated_tests, watch
from gateway.endpoint import Endpoint
from gateway.tasks import running
from mobile_api.access.sessions import start_session
from scoring.rolling import WINDOW_S
from storage.log import EventLog
from storage.projections.people import get_account
from storage.projections.probes import get_probe
from tests.support.mosquitto import Mosquitto
from tests.support.processes import Server
from tests.support.ward import Bed, admit, look

SECONDS = float(os.environ.get("MYOCLOCK_BENCH_SECONDS", "300"))
JOINING_S = 28.0  # about one test's length
# Grids, and how many of them take tests.
LOADS = {
    "embedded": ((30, 30), (20, 20)),
    "mosquitto": ((100, 100), (100, 50), (100, 10), (70, 7), (50, 5)),
}
STREAM_LIMIT_S, SCORE_LIMIT_S = 0.5, 2.0
LAG_GROWTH_S, MEMORY_GROWTH = 0.1, 1.15
HOPELESS_S = 10.0


async def _connect(exits: AsyncExitStack, bed: Bed, server: Server) -> BareProbe:
    endpoint = Endpoint.parse(server.mqtt_url, bed.enrolment.probe_id, bed.enrolment.secret)
    probe = BareProbe(endpoint, look(server.data, get_probe, bed.enrolment.probe_id).pairing)
    exits.enter_context(closing(await probe.connect()))
    await exits.enter_async_context(running(probe.stay_online()))
    return probe


async def _phones(exits: AsyncExitStack, server: Server, beds: list[Bed], timings: Timings) -> None:
    with EventLog(server.data) as log:
        tokens = [start_session(log, get_account(log.db, bed.patient_id)).token for bed in beds]
    connector, patience = aiohttp.TCPConnector(limit=0), aiohttp.ClientTimeout(total=None)
    http = aiohttp.ClientSession(server.url, connector=connector, timeout=patience)
    await exits.enter_async_context(http)
    for bed, token in zip(beds, tokens, strict=True):
        path = f"/api/v1/patients/{bed.patient_id}/live"
        stream = http.get(path, headers={"Authorization": f"Bearer {token}"}, raise_for_status=True)
        response = await exits.enter_async_context(stream)
        await exits.enter_async_context(running(watch(response, timings)))


async def _load(
    exits: AsyncExitStack, server: Server, beds: list[Bed], testing: int
) -> dict[str, float]:
    """The grids join evenly. Then all run for `SECONDS`, and the tests under way are finished."""
    timings, tests = Timings(), simulated_tests()
    probes = [await _connect(exits, bed, server) for bed in beds]
    await _phones(exits, server, beds, timings)
    gc.freeze()
    process, memory_mb, testers = psutil.Process(server.process.pid), [], []
    until_s, cpu_s = time.monotonic() + JOINING_S + SECONDS, _cpu_s(process)
    turns = takewhile(lambda _: time.monotonic() < until_s, cycle(tests))
    for number, probe in enumerate(probes):
        if number * testing % len(beds) < testing:
            testers.append(asyncio.create_task(replay(probe, turns, timings)))
            exits.callback(testers[-1].cancel)
        else:
            await exits.enter_async_context(
                running(replay(probe, [session(cycle(tests))], timings))
            )
        await asyncio.sleep(JOINING_S / len(beds))
    while _oldest_wait_s(timings) < HOPELESS_S and (
        _oldest_wait_s(timings) or not all(tester.done() for tester in testers)
    ):
        if time.monotonic() < until_s:
            family = [process, *process.children()]
            memory_mb.append(sum(one.memory_info().rss for one in family) / 1e6)
        await asyncio.sleep(1)
    grid_s = len(timings.stream_s) * WINDOW_S
    spent_s = {name: now_s - cpu_s[name] for name, now_s in _cpu_s(process).items()}
    return {
        **_summary(timings, memory_mb),
        **{f"{name}_cpu_ms_per_grid_s": 1000 * used_s / grid_s for name, used_s in spent_s.items()},
        "log_kb_per_grid_s": sum(p.stat().st_size for p in server.data.glob("*.db")) / 1e3 / grid_s,
    }


def _oldest_wait_s(timings: Timings) -> float:
    waiting = sorted(timings.ended_s.values())[len(timings.score_s) :]
    return time.monotonic() - waiting[0] if waiting else 0.0


def _cpu_s(server: psutil.Process) -> dict[str, float]:
    """`stolen` is what the host of a virtual machine gave to others, though we had work."""
    families = {"server": [server], "helpers": server.children(), "load": [psutil.Process()]}
    used = {name: sum(sum(p.cpu_times()[:2]) for p in family) for name, family in families.items()}
    return used | {"stolen": getattr(psutil.cpu_times(), "steal", 0.0)}


def _summary(timings: Timings, memory_mb: list[float]) -> dict[str, float]:
    """Growth compares the last fifth of the run with the second."""
    stream_s, score_s = timings.stream_s or [HOPELESS_S], timings.score_s or [HOPELESS_S]
    lags, memory = (np.array_split(values, 5) for values in (stream_s, memory_mb))
    return {
        "tests": len(timings.ended_s),
        "tests_unscored": len(timings.ended_s) - len(timings.score_s),
        "stream_p50_s": float(np.median(stream_s)),
        "stream_p99_s": float(np.percentile(stream_s, 99)),
        "score_p50_s": float(np.median(score_s)),
        "score_p99_s": float(np.percentile(score_s, 99)),
        "score_worst_s": max(score_s),
        "lag_growth_s": float(np.median(lags[-1]) - np.median(lags[1])),
        "memory_mb": float(np.median(memory[-1])),
        "memory_growth": float(np.median(memory[-1]) / np.median(memory[1])),
    }


async def measure(broker: str, grids: int, testing: int) -> dict[str, float]:
    async with AsyncExitStack() as exits:
        folder = Path(exits.enter_context(tempfile.TemporaryDirectory()))
        beds, flags = admit(folder / "data", grids), ["--mqtt-port", "0"]
        if broker == "mosquitto":
            mosquitto = Mosquitto(_mosquitto(), folder / "mosquitto")
            for bed in beds:
                mosquitto.allow(bed.enrolment.probe_id, bed.enrolment.secret)
            flags = ["--mqtt", exits.enter_context(mosquitto).gateway_url]
        server = exits.enter_context(Server(folder, *flags))
        await server.start()
        return await _load(exits, server, beds, testing)


def _held(figures: dict[str, float]) -> bool:
    quick = figures["stream_p99_s"] <= STREAM_LIMIT_S and figures["score_p99_s"] <= SCORE_LIMIT_S
    steady = figures["lag_growth_s"] < LAG_GROWTH_S and figures["memory_growth"] < MEMORY_GROWTH
    return quick and steady and not figures["tests_unscored"]


def _mosquitto() -> str | None:
    return shutil.which("mosquitto") or shutil.which("/usr/sbin/mosquitto")


def run() -> dict[str, float]:
    """`grids_<broker>` is the first load, going down from the hardest, that was held; else 0.

    `grids_<broker>_testing` of them took tests.
    """
    figures: dict[str, float] = {}
    for broker, loads in LOADS.items():
        if broker == "mosquitto" and not _mosquitto():
            print("Mosquitto is left out: it is not installed.", file=sys.stderr)
            continue
        held = 0, 0
        for grids, testing in loads:
            print(f"  ({broker}: {grids} grids, {testing} testing, {SECONDS:.0f} s)", flush=True)
            measured = asyncio.run(measure(broker, grids, testing))
            figures |= {f"{broker}_{grids}_{testing}_{k}": value for k, value in measured.items()}
            print("  ", *(f"{k}={value:.4g}" for k, value in measured.items()), flush=True)
            if _held(measured):
                held = grids, testing
                break
        figures[f"grids_{broker}"], figures[f"grids_{broker}_testing"] = held
    return figures


if __name__ == "__main__":  # with no arguments, or with BROKER GRIDS TESTING
    chosen = asyncio.run(measure(sys.argv[1], *map(int, sys.argv[2:]))) if sys.argv[1:] else run()
    for figure, value in chosen.items():
        print(f"{figure}: {value:.3f}")
