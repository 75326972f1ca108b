"""Reading a server's data folder for export, whether or not the server is running."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlite_utils import Database

from storage.lock import existing
from storage.log import EventLog


@contextmanager
def snapshot(data: Path) -> Iterator[Database]:
    """The store as it is now. What the server writes meanwhile is not seen."""
    with EventLog(existing(data)) as log:
        log.db.begin()
        try:
            yield log.db
        finally:
            log.db.rollback()
