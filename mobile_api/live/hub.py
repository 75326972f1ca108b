"""One listener on the log, which feeds every open stream."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager, contextmanager
from dataclasses import dataclass, field

from prometheus_client import Gauge

from mobile_api.live.messages import LIVE_TYPES, message
from mobile_api.web.errors import Refusal
from storage.events.access import SessionClosed, SessionsRevoked
from storage.events.base import Event, Logged, PatientErased
from storage.events.people import AccountClosed, CareLinked, CareUnlinked
from storage.events.probes import ProbePaired, ProbeStatusChanged, ProbeUnpaired
from storage.reading import last_position
from storage.store import Store

MAX_QUEUED = 512
MAX_STREAMS_PER_ACCOUNT = 128
STREAMS = Gauge("myoclock_live_streams", "Open live streams")

# After any of these, what a stream may show has to be worked out again.
_ACCESS_TYPES: frozenset[type[Event]] = frozenset(
    {
        AccountClosed,
        CareLinked,
        CareUnlinked,
        PatientErased,
        ProbePaired,
        ProbeUnpaired,
        SessionClosed,
        SessionsRevoked,
    }
)


@dataclass(eq=False)
class Subscription:
    """The messages that one stream has yet to send, each with its position.

    Attributes:
        doubted: access must be checked again before anything more is sent.
        dropped: the stream must end, since it fell behind or the server is stopping.
    """

    queue: list[tuple[int, bytes]] = field(default_factory=list)
    probe_ids: frozenset[str] = frozenset()
    doubted: bool = True
    dropped: bool = False
    news: asyncio.Event = field(default_factory=asyncio.Event)

    def offer(self, position: int, text: bytes) -> None:
        if len(self.queue) < MAX_QUEUED and not self.dropped:
            self.queue.append((position, text))
        else:
            self.dropped = True
        self.news.set()


class Hub:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._by_patient: dict[str, set[Subscription]] = {}
        self._open: Counter[str] = Counter()
        self._stopping = False

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        watching = asyncio.create_task(self._watch(await self._store.query(last_position)))
        try:
            with self._store.listening(self._hear):
                yield
        finally:
            watching.cancel()
            await asyncio.wait([watching])

    def drop_all(self) -> None:
        self._stopping = True
        for subscription in self._all():
            subscription.dropped = True
            subscription.news.set()

    @contextmanager
    def subscribed(self, patient_id: str, account_id: str) -> Iterator[Subscription]:
        if self._open[account_id] >= MAX_STREAMS_PER_ACCOUNT:
            raise Refusal(429, "Too many live pages are open. Close some.")
        subscription = Subscription(dropped=self._stopping)
        watchers = self._by_patient.setdefault(patient_id, set())
        watchers.add(subscription)
        self._open[account_id] += 1
        try:
            with STREAMS.track_inprogress():
                yield subscription
        finally:
            self._open[account_id] -= 1
            watchers.remove(subscription)
            if not watchers:
                del self._by_patient[patient_id]

    def _all(self) -> list[Subscription]:
        return [one for watchers in self._by_patient.values() for one in watchers]

    def _hear(self, batch: list[Logged]) -> None:
        for logged in batch:
            kind = type(logged.event)
            if kind in _ACCESS_TYPES:
                self._doubt_all()
            elif kind in LIVE_TYPES and (audience := self._audience(logged)):
                text = message(logged)
                for subscription in audience:
                    subscription.offer(logged.position, text)

    def _audience(self, logged: Logged) -> list[Subscription]:
        if isinstance(logged.event, ProbeStatusChanged):
            return [one for one in self._all() if logged.event.probe_id in one.probe_ids]
        return list(self._by_patient.get(logged.event.patient_id or "", ()))

    def _doubt_all(self) -> None:
        for subscription in self._all():
            subscription.doubted = True
            subscription.news.set()

    async def _watch(self, after: int) -> None:
        """Notice the revocations of another process, such as `myoclock admin`."""
        async with aclosing(self._store.follow(after, _ACCESS_TYPES)) as batches:
            async for _ in batches:
                self._doubt_all()
