"""Runs a system in the foreground until a signal stops it."""

import asyncio
import signal
import sys
from collections.abc import Awaitable, Callable

from threadpoolctl import threadpool_limits

from myoclock.server.logs import log_as_json
from myoclock.server.system import System
from myoclock.settings import Settings

# SQLite and the MQTT client give up the interpreter at every call. At Python's usual 5 ms, a busy
# scoring thread would make them wait that long to get it back.
SWITCH_INTERVAL_S = 0.0005


def run_system(settings: Settings, work: Callable[[System], Awaitable[None]]) -> None:
    """Run `work` on a started system. It ends cleanly when `work` does, or on SIGINT or SIGTERM."""
    log_as_json(settings.log_level)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    with threadpool_limits(1):
        asyncio.run(_run(settings, work))


async def _run(settings: Settings, work: Callable[[System], Awaitable[None]]) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with System(settings) as system:
        tasks = [asyncio.ensure_future(job) for job in (work(system), system.broken(), stop.wait())]
        done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in pending:
            task.cancel()
        await asyncio.gather(*pending, return_exceptions=True)
        for task in done:
            task.result()
