"""Runs Faust agents on in-memory channels, which a feed fills from the log or from Kafka.

Faust's own Kafka consumer commits past a message whose agent raised, and cannot hold an offset back
to the start of an open recording. So the feeds keep the positions, and Faust runs the agents.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeVar

import faust
from faust.types import AgentT, StreamT

T = TypeVar("T")


@dataclass
class _Letter(Generic[T]):
    content: T
    handled: asyncio.Future[None] = field(default_factory=asyncio.Future)


class Inbox(Generic[T]):
    """The way to one agent."""

    def __init__(self, agent: AgentT[Any]) -> None:
        self._agent = agent

    async def post(self, content: T) -> asyncio.Future[None]:
        """Queue `content`, waiting while the inbox is full. The future ends when it is handled."""
        letter = _Letter(content)
        await self._agent.send(value=letter)
        return letter.handled

    async def deliver(self, content: T) -> None:
        """Have `content` handled, and raise what the agent raised."""
        await (await self.post(content))


class AgentHost:
    """A Faust app with no broker, no tables and no web server. An async context manager."""

    async def __aenter__(self) -> Self:
        self._app = faust.App(
            "myoclock", web_enabled=False, store="memory://", loop=asyncio.get_running_loop()
        )
        self._app.finalize()
        self._app.flow_control.resume()
        self._running = AsyncExitStack()
        # Faust makes an event loop for its Kafka consumer, and closes it only if that has run.
        consumer: Any = self._app.consumer
        self._running.callback(consumer._thread.thread_loop.close)
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._running.aclose()

    def on_stop(self, callback: Callable[[], object]) -> None:
        self._running.callback(callback)

    async def start(
        self,
        name: str,
        handle: Callable[[T], Awaitable[None]],
        *,
        concurrency: int = 1,
        backlog: int = 1,
    ) -> Inbox[T]:
        """Start an agent that calls `handle` on everything posted to it."""

        async def run(letters: StreamT[_Letter[T]]) -> None:
            async for letter in letters:
                try:
                    await handle(letter.content)
                except Exception as error:
                    if not letter.handled.done():
                        letter.handled.set_exception(error)
                else:
                    if not letter.handled.done():
                        letter.handled.set_result(None)

        channel = self._app.channel(maxsize=backlog)
        agent = self._app.agent(channel, name=name, concurrency=concurrency)(run)
        await agent.start()
        self._running.push_async_callback(agent.stop)
        return Inbox(agent)
