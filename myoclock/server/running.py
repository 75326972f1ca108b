"""Runs a system in the foreground until a signal stops it."""

import asyncio
import gc
import logging
import signal
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress

from threadpoolctl import threadpool_limits

from myoclock.server.logs import log_as_json
from myoclock.server.system import System
from myoclock.settings import Settings

logger = logging.getLogger(__name__)

# SQLite and the MQTT client give up the interpreter at every call. At Python's usual 5 ms, a busy
# scoring thread would make them wait that long to get it back.
SWITCH_INTERVAL_S = 0.0005
YOUNG_OBJECTS = 5_000  # between collections; Python's 700 would age every batch in flight


def run_system(settings: Settings, work: Callable[[System], Awaitable[None]]) -> None:
    """Run `work` on a started system. It ends cleanly when `work` does, or on SIGINT or SIGTERM."""
    log_as_json(settings.log_level)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    gc.set_threshold(YOUNG_OBJECTS)
    with threadpool_limits(1):
        asyncio.run(_run(settings, work))


async def _run(settings: Settings, work: Callable[[System], Awaitable[None]]) -> None:
    stop, starting = asyncio.Event(), asyncio.current_task()
    assert starting
    _on_signal(starting.cancel)  # Starting may wait long for a broker.
    with suppress(asyncio.CancelledError):
        async with System(settings) as system:
            _on_signal(stop.set)
            gc.freeze()  # or each full collection walks every imported module, and stalls streams
            logger.info("Started at %s.", system.url)
            await _first_of(work(system), system.broken(), stop.wait())
    logger.info("Stopped.")


def _on_signal(callback: Callable[[], object]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, callback)


async def _first_of(*jobs: Awaitable[object]) -> None:
    """Wait until one job ends, cancel the rest, and raise what it raised."""
    tasks = [asyncio.ensure_future(job) for job in jobs]
    done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in pending:
        task.cancel()
    await asyncio.gather(*pending, return_exceptions=True)
    for task in done:
        task.result()
