"""The gateway's ledger on the SQLite log, with the probes' records kept in memory."""

from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack
from typing import Self

from sqlite_utils import Database

from gateway.ledger import COMMAND_MEMORY_S, ProbeRecord, probe_record
from gateway.tasks import running
from storage.events.base import Event, Logged, PatientErased
from storage.events.probes import ProbeCredentialReplaced, ProbeRevoked
from storage.events.recordings import RecordingRequested, RecordingStopRequested
from storage.log import EventLog
from storage.projections.probes import Probes, online_probes
from storage.projections.recordings import get_recording
from storage.reading import EventTypes, last_position, read_events
from storage.store import Store, StoreUnavailable

_CHANGES: EventTypes = frozenset((*Probes.handles, PatientErased))
_WITHDRAWALS = (ProbeRevoked, ProbeCredentialReplaced)
_COMMANDS = (RecordingRequested, RecordingStopRequested)


class SqliteLedger:
    """A `Ledger` on an open store. Use it as an async context manager."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._records: dict[str, ProbeRecord] = {}
        self._changes = 0
        self._withdrawals_seen_to = 0
        self._exits = AsyncExitStack()

    async def __aenter__(self) -> Self:
        self._withdrawals_seen_to = position = await self._store.query(last_position)
        self._exits.enter_context(self._store.listening(self._forget_changed))
        await self._exits.enter_async_context(running(self._follow_other_processes(position)))
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._exits.aclose()

    def clock(self) -> float:
        return self._store.clock()

    async def append(self, events: Sequence[Event]) -> None:
        """Another process may just have withdrawn a credential, so look in the same transaction."""
        seen_to = self._withdrawals_seen_to

        def append_unless_withdrawn(log: EventLog) -> list[Logged]:
            withdrawals = read_events(log.db, after=seen_to, types=_WITHDRAWALS)
            if not withdrawals:
                log.append(events)
            return withdrawals

        if withdrawals := await self._store.transact(append_unless_withdrawn):
            self._take_in(withdrawals)
            raise StoreUnavailable("A credential changed after these frames were checked.")

    async def probe(self, probe_id: str, *, fresh: bool = False) -> ProbeRecord | None:
        if not fresh and (known := self._records.get(probe_id)):
            return known
        changes = self._changes
        record = await self._store.query(probe_record, probe_id)
        if record and changes == self._changes:
            self._records[probe_id] = record
        return record

    async def owner(self, recording_id: str) -> str | None:
        row = await self._store.query(get_recording, recording_id)
        return row.patient_id if row else None

    async def online_probes(self) -> list[str]:
        return [probe.id for probe in await self._store.query(online_probes)]

    async def commands(self) -> AsyncIterator[Logged]:
        after = await self._store.query(_last_command_before, self.clock() - COMMAND_MEMORY_S)
        async for batch in self._store.follow(after, _COMMANDS):
            for logged in batch:
                yield logged

    async def _follow_other_processes(self, after: int) -> None:
        async for batch in self._store.follow(after, _CHANGES):
            self._take_in(batch)

    def _take_in(self, batch: list[Logged]) -> None:
        self._forget_changed(batch)
        self._withdrawals_seen_to = max(self._withdrawals_seen_to, batch[-1].position)

    def _forget_changed(self, batch: list[Logged]) -> None:
        for event in (logged.event for logged in batch if type(logged.event) in _CHANGES):
            self._changes += 1
            if probe_id := getattr(event, "probe_id", None):
                self._records.pop(probe_id, None)
            else:
                self._records.clear()


def _last_command_before(db: Database, at: float) -> int:
    latest = "SELECT position FROM events WHERE type = ? AND at < ? ORDER BY position DESC LIMIT 1"
    rows = (db.execute(latest, [kind.__name__, at]).fetchone() for kind in _COMMANDS)
    return max((int(row[0]) for row in rows if row), default=0)
