"""Background tasks that last as long as a block, and waiting with a time limit."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any

RESTART_S = 1.0

logger = logging.getLogger(__name__)


@asynccontextmanager
async def running(*jobs: Coroutine[Any, Any, None]) -> AsyncIterator[None]:
    """Run `jobs` until the block ends. The first error among them is raised then."""
    tasks = [asyncio.create_task(job) for job in jobs]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        outcomes = await asyncio.gather(*tasks, return_exceptions=True)
    for outcome in outcomes:
        if isinstance(outcome, Exception):
            raise outcome


async def for_ever(step: Callable[[], Awaitable[None]]) -> None:
    """Repeat `step`. An error is logged and followed by a pause, since probes will try again."""
    while True:
        try:
            await step()
        except Exception:
            logger.exception("%s failed, and starts again", step.__qualname__)
            await asyncio.sleep(RESTART_S)


async def wait_at_most(event: asyncio.Event, seconds: float) -> bool:
    """Wait for `event`, and tell whether it is set."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    return event.is_set()
