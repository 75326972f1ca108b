"""What a probe can send, and reading any of it without blocking the event loop."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from scoring.recording import Recording

T = TypeVar("T")


@dataclass(frozen=True)
class Live:
    """Consecutive pieces from an amplifier, which sets the pace itself and cannot be held up."""

    pieces: Iterable[Recording] | AsyncIterable[Recording]


# A whole recording, the consecutive pieces of one (such as a twin's), or a live amplifier.
Source = Recording | Iterable[Recording] | Live


async def pieces_of(source: Source) -> AsyncGenerator[Recording, None]:
    pieces = source.pieces if isinstance(source, Live) else source
    if isinstance(pieces, Recording):
        yield pieces
    else:
        async for piece in pieces if isinstance(pieces, AsyncIterable) else in_thread(pieces):
            yield piece


async def in_thread(items: Iterable[T]) -> AsyncGenerator[T, None]:
    """The items of an iterable that may block or compute. None of them may be None."""
    iterator = iter(items)
    while (item := await asyncio.to_thread(next, iterator, None)) is not None:
        yield item
