"""The append-only event log, with the projections that are kept in step with it."""

import json
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Self

import storage.projections
from storage.bulk import write_rows
from storage.codec import encode, event_id
from storage.discovery import subclasses_in
from storage.events.base import Event, Logged, PatientErased
from storage.projection import Projection
from storage.reading import consumer_position, iter_events, read_events
from storage.schema import DATABASE_NAME, open_database, vacuum, write_transaction

Clock = Callable[[], float]

_SCRUBBER = "scrub"
_INSERT = """INSERT INTO events (id, at, patient_id, recording_id, type, version, data, payload)
    VALUES {rows}"""
_LOGGED = "SELECT json_group_array(id) FROM events WHERE id IN (SELECT value FROM json_each(?))"


class EventLog:
    """The log in the folder `data`, for one thread at a time. Read it through `db`.

    `on_commit` hears of the new events of each transaction once they are on disk.
    """

    def __init__(self, data: Path, clock: Clock = time.time) -> None:
        self.clock = clock
        self.on_commit: Callable[[list[Logged]], None] = lambda logged: None
        self.projections = [kind() for kind in subclasses_in(storage.projections, Projection)]
        self._handlers: dict[type[Event], list[Projection]] = defaultdict(list)
        for projection in self.projections:
            for kind in projection.handles:
                self._handlers[kind].append(projection)
        self._uncommitted: list[Logged] = []
        self.db = open_database(data / DATABASE_NAME)
        try:
            built = dict(self.db.execute("SELECT name, fingerprint FROM projections").fetchall())
            self.rebuild(p for p in self.projections if built.get(p.name) != p.fingerprint)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self.db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. Transactions nest."""
        outermost, mark = not self.db.conn.in_transaction, len(self._uncommitted)
        try:
            with write_transaction(self.db):
                yield
        except BaseException:
            del self._uncommitted[mark:]
            raise
        if outermost and self._uncommitted:
            committed, self._uncommitted = self._uncommitted, []
            self.on_commit(committed)

    def append(self, events: Iterable[Event], *, at: float | None = None) -> list[Logged]:
        """Append and project `events`, and return those that are new.

        A repeat of a logged event is dropped, and so is an event of an erased patient.
        """
        at = self.clock() if at is None else at
        with self.transaction():
            appended = self._insert(self._new(events), at)
            for kind, run in groupby(appended, lambda logged: type(logged.event)):
                alike = list(run)
                for projection in self._handlers[kind]:
                    projection.apply_alike(self.db, alike)
            self._uncommitted.extend(appended)
        return appended

    def _new(self, events: Iterable[Event]) -> dict[str, Event]:
        """By id, the events that are no repeats and whose patients are not erased."""
        named = [(event_id(e), f"{PatientErased.__name__}:{e.patient_id}", e) for e in events]
        asked = json.dumps([name for names in named for name in names[:2]])
        known = set(json.loads(self.db.conn.execute(_LOGGED, [asked]).fetchone()[0]))
        new: dict[str, Event] = {}
        for id_, erasure, event in named:
            if id_ not in known and erasure not in known:
                known.add(id_)
                new[id_] = event
        return new

    def _insert(self, new: dict[str, Event], at: float) -> list[Logged]:
        rows = [
            (id_, at, event.patient_id, event.__dict__.get("recording_id"), *encode(event))
            for id_, event in new.items()
        ]
        first = write_rows(self.db, _INSERT, rows) - len(rows) + 1
        return [Logged(position, at, event) for position, event in enumerate(new.values(), first)]

    def advance(self, consumer: str, position: int) -> None:
        """Move a consumer forward. Call it in the transaction that appends its output."""
        self.db.execute(
            "INSERT INTO consumers VALUES (?1, ?2) "
            "ON CONFLICT DO UPDATE SET position = max(position, ?2)",
            [consumer, position],
        )

    def rebuild(self, projections: Iterable[Projection] | None = None) -> None:
        """Recreate projections from the log; all of them by default."""
        for projection in self.projections if projections is None else projections:
            with self.transaction():
                projection.recreate(self.db)
                for logged in iter_events(self.db, types=projection.handles):
                    projection.apply(self.db, logged)
                self.db.execute(
                    "REPLACE INTO projections VALUES (?, ?)",
                    [projection.name, projection.fingerprint],
                )

    def erase(self, patient_id: str) -> None:
        """Delete all of a patient's events and rows. `scrub` then clears the files of remnants."""
        with self.transaction():
            self.db.execute("DELETE FROM events WHERE patient_id = ?", [patient_id])
            for projection in self.projections:
                projection.erase(self.db, patient_id)
            self.append([PatientErased(erased_id=patient_id)])

    def scrub(self) -> None:
        """Rewrite the database and empty its write-ahead log, so that nothing erased remains.

        It is a consumer of erasures: it does nothing if none has been logged since it last ended.
        """
        after = consumer_position(self.db, _SCRUBBER)
        owed = read_events(self.db, after=after, types=[PatientErased], limit=1, newest=True)
        if not owed:
            return
        try:
            vacuum(self.db)
        finally:  # A rewrite that filled the disk gives the room back.
            while self.db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                pass  # A reader held on for the whole busy timeout.
        self.advance(_SCRUBBER, owed[0].position)
