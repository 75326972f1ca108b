"""The log for asyncio code: one writing thread with group commit, and a few reading threads."""

import asyncio
import logging
import math
import sqlite3
import time
from collections.abc import AsyncGenerator, Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Self, TypeVar

from sqlite_utils import Database

from storage.damage import naming_damage
from storage.events.base import Event, Logged
from storage.log import Clock, EventLog
from storage.reading import PAGE, EventTypes, last_position, read_events
from storage.schema import DATABASE_NAME, cannot_open, connect, is_unavailable
from storage.tail import Tail

logger = logging.getLogger(__name__)

T = TypeVar("T")
Listener = Callable[[list[Logged]], None]

READERS = 4
SCRUB_EVERY_S = 300.0
RECOVERY_S = 5.0  # longer than writers wait to try again
POLL_S = 1.0  # how soon a follower notices what another process appended


class StoreUnavailable(Exception):
    """Nothing was written, for a cause that may pass, such as a full disk. Try again later."""


@dataclass
class _Job:
    work: Callable[[EventLog], Any]
    future: asyncio.Future[Any]
    value: Any = None
    error: Exception | None = None


class Store:
    """The log in the folder `data`. Use it as an async context manager."""

    def __init__(self, data: Path, clock: Clock = time.time) -> None:
        self.data = data
        self.clock = clock
        self.writable = True
        self._failed_at = -math.inf
        self._jobs: list[_Job] = []
        self._committing: asyncio.Task[None] | None = None
        self._listeners: list[Listener] = []
        self._writer = ThreadPoolExecutor(1, "log-writer")
        self._readers = ThreadPoolExecutor(READERS, "log-reader")
        self._connections: SimpleQueue[Database] = SimpleQueue()

    @property
    def ready(self) -> bool:
        """Since the last failure, events were written or a while has passed.

        A commit without events proves nothing: it succeeds on a full disk.
        """
        return self.writable and abs(self.clock() - self._failed_at) > RECOVERY_S

    async def __aenter__(self) -> Self:
        self._loop = asyncio.get_running_loop()
        try:
            with naming_damage(self.data):
                self._log = await self._in_writer(partial(EventLog, self.data, self.clock))
        except sqlite3.Error as error:
            if is_unavailable(error):
                raise cannot_open(self.data / DATABASE_NAME, error) from error
            raise
        self._log.on_commit = self._announce_soon
        for _ in range(READERS):
            self._connections.put(connect(self.data / DATABASE_NAME))
        return self

    async def __aexit__(self, *error: object) -> None:
        if self._committing:
            await self._committing
        await asyncio.to_thread(self._readers.shutdown)
        for _ in range(READERS):
            self._connections.get().close()
        await self._in_writer(self._log.close)
        self._writer.shutdown()

    async def append(self, events: Sequence[Event], *, at: float | None = None) -> list[Logged]:
        """Append `events` and return the new ones, once they are on disk."""
        return await self.transact(lambda log: log.append(events, at=at))

    async def transact(self, work: Callable[[EventLog], T]) -> T:
        """Run `work` alone against the log, all or nothing: the way to check and then append."""
        job = _Job(work, self._loop.create_future())
        self._jobs.append(job)
        if self._committing is None or self._committing.done():
            self._committing = asyncio.create_task(self._commit_jobs())
        value: T = await job.future
        return value

    async def query(self, read: Callable[..., T], *args: Any, **keywords: Any) -> T:
        """Call `read(db, *args, **keywords)` on one snapshot, off the event loop."""

        def run() -> T:
            db = self._connections.get()
            try:
                db.begin()
                return read(db, *args, **keywords)
            finally:
                db.rollback()
                self._connections.put(db)

        return await self._loop.run_in_executor(self._readers, run)

    async def erase(self, patient_id: str) -> None:
        """Erase a patient from the log, the projections and the database's files."""
        await self.transact(lambda log: log.erase(patient_id))
        await self.scrub()

    async def scrub(self) -> None:
        """Clear the files of erased patients, if that is owed. Without room, it stays owed."""
        try:
            await self._in_writer(self._log.scrub)
        except sqlite3.Error as error:
            if not is_unavailable(error):
                raise
            logger.error("The files are not yet cleared of an erased patient: %s.", error)

    async def keep_scrubbed(self) -> None:
        """Finish the erasures that a crash or a full disk cut short. Run until cancelled."""
        while True:
            await self.scrub()
            await asyncio.sleep(SCRUB_EVERY_S)

    @contextmanager
    def listening(self, listener: Listener) -> Iterator[None]:
        """Meanwhile, call `listener` on the event loop with what each commit here appended."""
        self._listeners.append(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    async def follow(
        self, after: int, types: EventTypes, *, tolerant: bool = False
    ) -> AsyncGenerator[list[Logged]]:
        """Yield the events of `types` past position `after`, in order and in batches, for ever.

        `tolerant` is as in `read_events`.
        """
        tail = Tail(types)

        def read(db: Database) -> tuple[list[Logged], int]:
            batch = read_events(db, after=after, types=types, tolerant=tolerant)
            return batch, batch[-1].position if len(batch) == PAGE else last_position(db)

        with self.listening(tail.hear):
            while True:
                tail.news.clear()
                batch, after = tail.take(after)
                if not batch:
                    batch, reached = await self.query(read)
                    after = max(after, reached)
                if batch:
                    yield batch
                if len(batch) < PAGE:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(POLL_S):
                            await tail.news.wait()

    def _announce_soon(self, batch: list[Logged]) -> None:
        self._failed_at = -math.inf
        self._loop.call_soon_threadsafe(self._announce, batch)

    def _announce(self, batch: list[Logged]) -> None:
        for listener in tuple(self._listeners):
            listener(batch)

    async def _in_writer(self, work: Callable[[], T]) -> T:
        return await self._loop.run_in_executor(self._writer, work)

    async def _commit_jobs(self) -> None:
        while self._jobs:
            jobs, self._jobs = self._jobs, []
            await self._in_writer(partial(self._commit, jobs))
            for job in jobs:
                if job.future.cancelled():
                    continue
                if job.error:
                    job.future.set_exception(job.error)
                else:
                    job.future.set_result(job.value)

    def _commit(self, jobs: list[_Job]) -> None:
        """One commit for all jobs. A job's own error undoes only that job."""
        try:
            with self._log.transaction():
                for job in jobs:
                    self._attempt(job)
            self.writable = True
        except Exception as error:
            self.writable, self._failed_at = False, self.clock()
            for job in jobs:
                job.error = StoreUnavailable(f"The log cannot be written: {error}.")

    def _attempt(self, job: _Job) -> None:
        try:
            with self._log.transaction():
                job.value = job.work(self._log)
        except Exception as error:
            if is_unavailable(error) or not self._log.db.conn.in_transaction:
                raise
            job.error = error
