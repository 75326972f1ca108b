"""The append-only event log, with the projections that are kept in step with it."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import storage.projections
from storage.codec import encode, event_id
from storage.discovery import subclasses_in
from storage.events.base import Event, Logged, PatientErased
from storage.projection import Projection
from storage.reading import consumer_position, iter_events, read_events
from storage.schema import DATABASE_NAME, open_database, write_transaction

Clock = Callable[[], float]

_SCRUBBER = "scrub"
_INSERT = """
    INSERT INTO events (id, at, patient_id, recording_id, type, version, data, payload)
    SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8
    WHERE NOT EXISTS (SELECT 1 FROM events WHERE id IN (?1, 'PatientErased:' || ?3))"""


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
            appended = [logged for event in events if (logged := self._insert(event, at))]
            self._uncommitted.extend(appended)
        return appended

    def _insert(self, event: Event, at: float) -> Logged | None:
        recording_id = event.__dict__.get("recording_id")
        row = (event_id(event), at, event.patient_id, recording_id, *encode(event))
        cursor = self.db.conn.execute(_INSERT, row)
        if not cursor.rowcount or cursor.lastrowid is None:
            return None
        logged = Logged(cursor.lastrowid, at, event)
        for projection in self._handlers[type(event)]:
            projection.apply(self.db, logged)
        return logged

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
            self.db.vacuum()
        finally:  # A rewrite that filled the disk gives the room back.
            while self.db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]:
                pass  # A reader held on for the whole busy timeout.
        self.advance(_SCRUBBER, owed[0].position)
