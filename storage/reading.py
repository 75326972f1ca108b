"""Reading events back from the log."""

from collections.abc import Collection, Iterator
from typing import Any

from sqlite_utils import Database

from scoring.errors import InputError
from storage.codec import Encoded, Unreadable, decode, event_id
from storage.events.base import Event, Logged

EventTypes = Collection[type[Event]]
PAGE = 256


def last_position(db: Database) -> int:
    position: int | None = db.execute("SELECT max(position) FROM events").fetchone()[0]
    return position or 0


def consumer_position(db: Database, name: str) -> int:
    """The position of the last event that a consumer has dealt with."""
    row = db.execute("SELECT position FROM consumers WHERE name = ?", [name]).fetchone()
    return int(row[0]) if row else 0


def read_events(
    db: Database,
    *,
    after: int = 0,
    before: int = 2**63 - 1,
    types: EventTypes = (),
    recording_id: str | None = None,
    patient_id: str | None = None,
    limit: int = PAGE,
    newest: bool = False,
    tolerant: bool = False,
) -> list[Logged]:
    """The first (or the `newest`) `limit` events between two positions, oldest first.

    No `types` means all of them. If `tolerant`, a damaged event comes as an `Unreadable`.
    """
    conditions: list[str] = ["position > ? AND position < ?"]
    values: list[object] = [after, before]
    for column, value in (("recording_id", recording_id), ("patient_id", patient_id)):
        if value is not None:
            conditions.append(f"{column} = ?")
            values.append(value)
    if types:
        # A unary plus keeps SQLite off the type index when a narrower one is at hand.
        column = "+type" if len(conditions) > 1 else "type"
        conditions.append(f"{column} IN ({', '.join('?' * len(types))})")
        values.extend(kind.__name__ for kind in types)
    rows = db.execute(
        "SELECT position, at, id, patient_id, recording_id, type, version, data, payload "
        "FROM events WHERE position IN "
        f"(SELECT position FROM events WHERE {' AND '.join(conditions)} "
        f"ORDER BY position {'DESC' if newest else 'ASC'} LIMIT ?) ORDER BY position",
        [*values, limit],
    ).fetchall()
    return [_logged(row, tolerant) for row in rows]


def _logged(row: tuple[Any, ...], tolerant: bool) -> Logged:
    position, at, id_, patient_id, recording_id, *stored = row
    try:
        event = decode(Encoded(*stored))
    except ValueError as error:
        if not tolerant or isinstance(error, InputError):  # the latter: a newer Myoclock wrote it
            raise
        event = Unreadable(id=id_, type=stored[0], patient_id=patient_id, recording_id=recording_id)
    return Logged(position, at, event)


def iter_events(
    db: Database,
    *,
    types: EventTypes = (),
    recording_id: str | None = None,
    patient_id: str | None = None,
) -> Iterator[Logged]:
    """Every matching event, oldest first, a page in memory at a time."""
    after = 0
    while page := read_events(
        db, after=after, types=types, recording_id=recording_id, patient_id=patient_id
    ):
        yield from page
        after = page[-1].position


def event_at(db: Database, position: int) -> Event:
    """The event that a projection's row points to."""
    (logged,) = read_events(db, after=position - 1, limit=1)
    return logged.event


def has_event(db: Database, event: Event) -> bool:
    """Whether an event with the same key is logged."""
    return bool(db.execute("SELECT 1 FROM events WHERE id = ?", [event_id(event)]).fetchall())
