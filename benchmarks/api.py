"""The API with 1,000 patients and a year of weekly results, and the live stream with 100 listeners.

The server runs in a process of its own, and this one is its clients.
"""

import asyncio
import multiprocessing
import random
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import date
from multiprocessing.connection import Connection
from pathlib import Path

import aiohttp
import numpy as np

from mobile_api.access.sessions import start_session
from mobile_api.config import Adapters, ApiConfig, Upload
from mobile_api.enrolment import enrol_patient, register_clinician
from mobile_api.server import running_api
from scoring.analysis import analyze
from scoring.clinical.chair import FiveRise
from scoring.result import Mfa, Result
from storage.alerts.episodes import Finding, raise_alert
from storage.events.base import new_id
from storage.events.recordings import FeaturesComputed, RecordingScored
from storage.log import EventLog
from storage.projections.people import get_account
from storage.screening import record_screening
from storage.store import Store
from twin.simulation import simulate

PATIENTS = 1000
WEEKS = 52
WEEK_S = 7 * 86_400
REQUESTS = 300
LISTENERS = 100
WINDOW_S = 0.125
WINDOWS = 80


def _results() -> list[Result]:
    """One whole result of a twin, with a spread of muscle ages."""
    result = analyze(simulate(72, "sit-to-stand", 1).recording, "sit-to-stand")
    known = {"model": "benchmark", "montage": "8x4", "caveat": "", "retest_sd_years": 3.0}
    ages = (Mfa(years=years, low=years - 9, high=years + 9, **known) for years in range(68, 77))
    scores = (result.scores.model_copy(update={"mfa": mfa}) for mfa in ages)
    return [result.model_copy(update={"scores": one}) for one in scores]


def _token(log: EventLog, account_id: str) -> str:
    account = get_account(log.db, account_id)
    assert account
    return start_session(log, account).token


def _fill(data: Path) -> tuple[str, dict[str, str]]:
    """One clinician has everybody. Returns their token, and each patient's by id."""
    results, rng, now = _results(), random.Random(1), time.time()
    with EventLog(data) as log, log.transaction():
        clinician = register_clinician(log, "Simulated clinician", "clinician@example.org")
        patients = [
            enrol_patient(log, f"Simulated {n}", date(1950, 1, 1), clinician_id=clinician)
            for n in range(PATIENTS)
        ]
        for week in range(WEEKS, 0, -1):
            scored = (
                RecordingScored(patient_id=one, recording_id=new_id(), result=rng.choice(results))
                for one in patients
            )
            log.append(scored, at=now - week * WEEK_S)
        for one in patients * 4:
            answers = FiveRise(seconds=rng.uniform(8, 17))
            record_screening(log, one, answers, entered_by=one, age_years=75, sex="female")
        for one in patients[::10]:
            raise_alert(log, Finding(one, "decline", "benchmark", "Simulated."))
        return _token(log, clinician), {one: _token(log, one) for one in patients}


def _window(patient_id: str, recording_id: str, index: int) -> FeaturesComputed:
    """A window of a grid. `start_s` carries the time at which it was made."""
    return FeaturesComputed(
        **{"patient_id": patient_id, "recording_id": recording_id, "probe_id": "p", "unit": "uV"},
        **dict.fromkeys(("rms", "arv", "mnf_hz", "mdf_hz", "fatigue", "end_s"), 50.123456),
        **{"index": index, "start_s": time.time(), "active": True, "contractions": 1},
        **{"quality": ("good",) * 32, "trace": (-123.4, 123.4) * 16, "payload": bytes(9 * 32 * 4)},
    )


async def _no_intake(upload: Upload) -> str:
    raise RuntimeError("The benchmark uploads nothing.")


async def _serve(data: Path, pipe: Connection) -> None:
    """For each list of patients received, stream to them all and send back the CPU time."""
    adapters = Adapters(_no_intake, "{}:{}".format)
    async with Store(data) as store, running_api(store, ApiConfig(), adapters) as url:
        pipe.send(url)
        while patients := await asyncio.to_thread(pipe.recv):
            recordings, began = {one: new_id() for one in patients}, time.process_time()
            for index in range(WINDOWS):
                windows = [_window(*ids, index) for ids in recordings.items()]
                await asyncio.gather(store.append(windows), asyncio.sleep(WINDOW_S))
            pipe.send(time.process_time() - began)


def _server_process(data: Path, pipe: Connection) -> None:
    asyncio.run(_serve(data, pipe))


@asynccontextmanager
async def _get(
    session: aiohttp.ClientSession, path: str, token: str
) -> AsyncIterator[aiohttp.ClientResponse]:
    headers = {"Authorization": f"Bearer {token}"}
    async with session.get(f"/api/v1/{path}", headers=headers, raise_for_status=True) as response:
        yield response


async def _p95_ms(session: aiohttp.ClientSession, requests: list[tuple[str, str]]) -> float:
    took_s = []
    for path, token in requests:
        began = time.perf_counter()
        async with _get(session, path, token) as response:
            await response.read()
        took_s.append(time.perf_counter() - began)
    return 1000 * float(np.percentile(took_s, 95))


async def _delays_s(stream: aiohttp.ClientResponse) -> list[float]:
    delays: list[float] = []
    while len(delays) < WINDOWS:
        _, found, rest = (await stream.content.readline()).partition(b'"start_s":')
        if found:
            delays.append(time.time() - float(rest.partition(b",")[0]))
    return delays


async def _live(
    session: aiohttp.ClientSession, pipe: Connection, tokens: dict[str, str]
) -> dict[str, float]:
    """Each listener has a recording of their own. The same load with no listener is subtracted."""
    pipe.send(list(tokens))
    unheard_s = await asyncio.to_thread(pipe.recv)
    async with AsyncExitStack() as stack:
        streams = [
            await stack.enter_async_context(_get(session, f"patients/{one}/live", token))
            for one, token in tokens.items()
        ]
        for stream in streams:
            await stream.content.readuntil(b"event: ready")
        pipe.send(list(tokens))
        async with asyncio.timeout(300):
            delays = await asyncio.gather(*map(_delays_s, streams))
        heard_s = await asyncio.to_thread(pipe.recv)
    return {
        "live_100_listeners_core_pct": 100 * (heard_s - unheard_s) / (WINDOWS * WINDOW_S),
        "live_100_listeners_p99_ms": 1000 * float(np.percentile(delays, 99)),
    }


async def _measure(pipe: Connection, clinician: str, tokens: dict[str, str]) -> dict[str, float]:
    chosen = random.Random(2).sample(sorted(tokens), REQUESTS)
    homes = [(f"patients/{one}/home", tokens[one]) for one in chosen]
    async with aiohttp.ClientSession(
        pipe.recv(), connector=aiohttp.TCPConnector(limit=0)
    ) as client:
        return {
            "patient_home_p95_ms": await _p95_ms(client, homes),
            "clinician_list_p95_ms": await _p95_ms(client, [("patients", clinician)] * REQUESTS),
            **await _live(client, pipe, {one: tokens[one] for one in chosen[:LISTENERS]}),
        }


def run() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        clinician, tokens = _fill(Path(folder))
        context = multiprocessing.get_context("spawn")
        pipe, other_end = context.Pipe()
        server = context.Process(target=_server_process, args=(Path(folder), other_end))
        server.start()
        other_end.close()
        try:
            return asyncio.run(_measure(pipe, clinician, tokens))
        finally:
            server.terminate()
            server.join()


if __name__ == "__main__":
    for name, figure in run().items():
        print(f"{name:30} {figure:7.1f}")
