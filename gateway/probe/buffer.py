"""The frames that the gateway has not acknowledged, in a file that outlasts the process."""

import os
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from scoring.errors import InputError

_APPLICATION_ID = 0x4D594F42  # "MYOB"
_SETUP = f"""
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    PRAGMA secure_delete = ON;
    PRAGMA application_id = {_APPLICATION_ID};
    CREATE TABLE IF NOT EXISTS frames (
        position INTEGER PRIMARY KEY AUTOINCREMENT,
        recording_id TEXT, sequence INTEGER, pairing INTEGER, data BLOB);
    CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT);"""


class Buffered(NamedTuple):
    position: int
    recording_id: str
    sequence: int
    pairing: int
    data: bytes


class Buffer:
    """The buffer at `path`, for one process at a time; in memory if `path` is None.

    Attributes:
        waiting: the number of frames of each recording.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        if path:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not path.exists():
                os.close(os.open(path, os.O_CREAT, 0o600))
        with self._explained():
            self._db = sqlite3.connect(path or ":memory:", timeout=0, isolation_level=None)
        try:
            self.waiting = self._open()
        except InputError:
            self.close()
            raise

    def _open(self) -> Counter[str]:
        with self._explained():
            self._db.execute("PRAGMA locking_mode = EXCLUSIVE")
            ours = self._db.execute("PRAGMA application_id").fetchone()[0] == _APPLICATION_ID
            if not ours and self._db.execute("SELECT 1 FROM sqlite_master").fetchone():
                raise sqlite3.DatabaseError("it is another program's database")
            self._db.executescript(_SETUP)
            counts = self._db.execute("SELECT recording_id, count(*) FROM frames GROUP BY 1")
            return Counter(dict(counts.fetchall()))

    def close(self) -> None:
        self._db.close()

    def add(self, recording_id: str, sequence: int, pairing: int, data: bytes) -> None:
        with self._explained():
            self._db.execute(
                "INSERT INTO frames VALUES (NULL, ?, ?, ?, ?)",
                (recording_id, sequence, pairing, data),
            )
        self.waiting[recording_id] += 1

    def after(self, position: int) -> Buffered | None:
        """The oldest frame past `position`."""
        query = "SELECT * FROM frames WHERE position > ? ORDER BY position LIMIT 1"
        with self._explained():
            row = self._db.execute(query, (position,)).fetchone()
        return Buffered(*row) if row else None

    def remove(self, frames: Iterable[Buffered]) -> None:
        for frame in frames:
            with self._explained():
                self._db.execute("DELETE FROM frames WHERE position = ?", (frame.position,))
            self.waiting -= Counter([frame.recording_id])

    def note(self, name: str, value: str) -> None:
        """Keep a small fact across restarts."""
        with self._explained():
            self._db.execute("REPLACE INTO notes VALUES (?, ?)", (name, value))

    def noted(self, name: str) -> str | None:
        row = self._db.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
        return str(row[0]) if row else None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            busy = getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY"
            cause = "another probe process has it open" if busy else error
            raise InputError(f"The buffer {self._path} cannot be used: {cause}.") from error
