"""Waiting for a condition, so that no test depends on how fast the machine is."""

import asyncio
import inspect


async def eventually(condition, timeout_s=60, every_s=0.02):
    """The first true value of `condition()`, which may be async."""
    async with asyncio.timeout(timeout_s):
        while True:
            value = condition()
            if value := await value if inspect.isawaitable(value) else value:
                return value
            await asyncio.sleep(every_s)
