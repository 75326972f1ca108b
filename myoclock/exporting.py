"""Reading a server's data folder for export, whether or not the server is running."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlite_utils import Database

from storage.damage import naming_damage
from storage.lock import existing
from storage.log import EventLog


@contextmanager
def snapshot(
    data: Path, *, patient_id: str | None = None, recording_id: str | None = None
) -> Iterator[Database]:
    """The store as it is now. What the server writes meanwhile is not seen.

    Give the id of what will be read, so that a damaged event is looked for there.
    """
    with naming_damage(data), EventLog(existing(data)) as log:
        log.db.begin()
        try:
            with naming_damage(data, patient_id=patient_id, recording_id=recording_id):
                yield log.db
        finally:
            log.db.rollback()
