"""Writing a response piece by piece."""

import asyncio

from aiohttp import web

STALL_S = 60.0


async def write_or_hang_up(request: web.Request, response: web.StreamResponse, data: bytes) -> None:
    """Raises ConnectionError if the client has left, or has stopped reading."""
    try:
        async with asyncio.timeout(STALL_S):
            await response.write(data)
    except TimeoutError:
        if request.transport:
            request.transport.abort()
        raise ConnectionResetError("The client stopped reading.") from None
