"""Feeds the recording agents from the SQLite log."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import aclosing
from functools import partial

from prometheus_client import Gauge
from sqlite_utils import Database

from storage.events.base import Event, Logged
from storage.log import Clock, EventLog
from storage.projections.recordings import unsettled_recordings
from storage.reading import PAGE, consumer_position, read_events
from storage.store import Store, StoreUnavailable
from streams.agents import INPUTS, RETRY_S, AgentConfig, RecordingAgents
from streams.final_score import Subject, subject_of
from streams.host import AgentHost
from streams.set_aside import reported, unreadable_in

logger = logging.getLogger(__name__)
LAG = Gauge("myoclock_agent_lag_seconds", "Age of the event that an agent is at", ["agent"])

CONSUMER = "recordings"
_read_inputs = partial(read_events, types=INPUTS, tolerant=True)


async def persist(store: Store, work: Callable[[EventLog], object]) -> None:
    """Run `work` against the log, waiting for as long as the log cannot be written."""
    while True:
        try:
            await store.transact(work)
            return
        except StoreUnavailable as error:
            logger.error("%s Trying again.", error)
            await asyncio.sleep(RETRY_S)


async def consume(
    store: Store, consumer: str, types: Sequence[type[Event]]
) -> AsyncIterator[list[Logged]]:
    """The batches past a consumer's stored position, with its lag kept up to date.

    An event that cannot be decoded is set aside, and stays in its batch as an `Unreadable`.
    """
    position = await store.query(consumer_position, consumer)
    lag = LAG.labels(consumer)
    async with aclosing(store.follow(position, types, tolerant=True)) as batches:
        async for batch in batches:
            lag.set_function(partial(_age_s, store.clock, batch[0].at))
            if noted := reported(unreadable_in(consumer, batch)):
                await persist(store, partial(EventLog.append, events=noted))
            yield batch
            lag.set_function(float)


def _age_s(clock: Clock, at: float) -> float:
    return clock() - at


async def inputs_of(
    store: Store, recording_id: str, before: int, limit: int = PAGE
) -> AsyncIterator[list[Logged]]:
    """A recording's inputs before a position, in pages of `limit`."""
    read, after = partial(_read_inputs, recording_id=recording_id, before=before, limit=limit), 0
    while page := await store.query(read, after=after):
        yield page
        after = page[-1].position


class LogFeed:
    """Outputs go back into the log, in one transaction with the position they answer."""

    def __init__(self, store: Store, config: AgentConfig) -> None:
        self._store = store
        self._agents = RecordingAgents(self, config, store.clock)
        self._turn = asyncio.Lock()
        self._writing: asyncio.Task[None] | None = None

    async def run(self, host: AgentHost) -> None:
        host.on_stop(lambda: self._writing and self._writing.cancel())
        await self._agents.start(host)
        await self._agents.deliver(await self._store.query(_reminders))
        async for batch in consume(self._store, CONSUMER, INPUTS):
            await self._agents.deliver(batch)

    async def emit(self, events: Sequence[Event], position: int | None = None) -> None:
        """Commits keep their order. One with a position is not awaited, since a crash replays it.

        So the next batch is folded while the disk takes this one.
        """

        def commit(log: EventLog) -> None:
            log.append(events)
            if position is not None:
                log.advance(CONSUMER, position)

        if not events and position is None:
            return
        async with self._turn:
            if self._writing:
                await self._writing
            writing = self._writing = asyncio.create_task(persist(self._store, commit))
        if position is None:
            await writing

    async def history(self, recording_id: str, before: int) -> AsyncIterator[list[Logged]]:
        async for page in inputs_of(self._store, recording_id, before):
            yield page

    async def subject(self, patient_id: str) -> Subject:
        return await self._store.query(subject_of, patient_id)


def _reminders(db: Database) -> list[Logged]:
    """The last input that was handled of each unsettled recording, which makes the agent replay it.

    Without this, a recording that was whole but not yet scored at a crash would wait for nothing.
    """
    before = consumer_position(db, CONSUMER) + 1
    last_inputs = (
        _read_inputs(db, before=before, recording_id=row.id, limit=1, newest=True)
        for row in unsettled_recordings(db)
    )
    return sorted((item for found in last_inputs for item in found), key=lambda e: e.position)
