"""Recognises damage to the log, and names the events that can no longer be decoded."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from json import JSONDecodeError
from pathlib import Path

from pydantic import ValidationError
from sqlite_utils import Database

from scoring.errors import InputError
from storage.codec import Unreadable
from storage.reading import EventTypes, read_events
from storage.schema import DATABASE_NAME, connect

MOST_NAMED = 5
REMEDY = (
    "A backup made before the damage holds what is lost: "
    "`myoclock backup FILE --restore --data NEW-FOLDER`."
)


class DamagedLog(InputError):
    """`cause` names the events, and the message adds the remedy."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The log is damaged: {cause}. {REMEDY}")
        self.cause = cause


def is_corruption(error: sqlite3.Error) -> bool:
    """Whether SQLite found the file itself damaged."""
    return str(getattr(error, "sqlite_errorname", "")).startswith("SQLITE_CORRUPT")


@contextmanager
def naming_damage(
    data: Path,
    *,
    types: EventTypes = (),
    patient_id: str | None = None,
    recording_id: str | None = None,
) -> Iterator[None]:
    """Turn a failure to decode an event of the folder `data` into a `DamagedLog`.

    Only then is the log searched, among the events that the other arguments leave.
    """
    try:
        yield
    except (JSONDecodeError, ValidationError) as error:
        with closing(connect(data / DATABASE_NAME)) as db:
            names = list(islice(_damaged(db, types, patient_id, recording_id), MOST_NAMED + 1))
        if not names:
            raise
        more = " and more" if len(names) > MOST_NAMED else ""
        raise DamagedLog(f"{', '.join(names[:MOST_NAMED])}{more} cannot be decoded") from error


def _damaged(
    db: Database, types: EventTypes, patient_id: str | None, recording_id: str | None
) -> Iterator[str]:
    read = partial(read_events, db, types=types, patient_id=patient_id, recording_id=recording_id)
    after = 0
    while page := read(after=after, tolerant=True):
        for logged in page:
            if isinstance(event := logged.event, Unreadable):
                whose = f" (patient {event.patient_id})" if event.patient_id else ""
                yield f"{event.type} at position {logged.position}{whose}"
        after = page[-1].position
