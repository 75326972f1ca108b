"""The database file: how it is opened, its format version, and the migrations between versions."""

import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlite_utils import Database

from scoring.errors import InputError

DATABASE_NAME = "myoclock.db"
APPLICATION_ID = 0x4D594F43  # "MYOC"
BUSY_TIMEOUT_S = 30
_UNAVAILABLE = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY")
_WRITING = (
    "journal_mode = WAL",
    "synchronous = FULL",
    "secure_delete = ON",
    "cache_size = -16384",  # KiB: each live recording keeps several index pages in use
    "wal_autocheckpoint = 4000",  # pages: the more, the fewer copies of those index pages
    "temp_store = MEMORY",  # or each savepoint copies the pages that it changes to a file
)
_OUTERMOST = "BEGIN IMMEDIATE", "COMMIT", ["ROLLBACK"]
_NESTED = "SAVEPOINT nested", "RELEASE nested", ["ROLLBACK TO nested", "RELEASE nested"]


def is_unavailable(error: Exception) -> bool:
    """Whether `error` is the disk's or the lock's fault, and not that of what was written."""
    return isinstance(error, sqlite3.Error) and str(
        getattr(error, "sqlite_errorname", "")
    ).startswith(_UNAVAILABLE)


def cannot_open(path: Path, error: Exception) -> InputError:
    return InputError(
        f"{path} cannot be opened: {error}. Check that its disk has room and can be written to."
    )


def _create_log(db: Database) -> None:
    for statement in (
        # AUTOINCREMENT, so that erasure never frees a position for reuse.
        """CREATE TABLE events (
            position INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, at REAL NOT NULL,
            patient_id TEXT, recording_id TEXT,
            type TEXT NOT NULL, version INTEGER NOT NULL, data TEXT NOT NULL, payload BLOB)""",
        "CREATE INDEX events_by_type ON events (type)",
        "CREATE INDEX events_by_patient ON events (patient_id) WHERE patient_id IS NOT NULL",
        "CREATE INDEX events_by_recording ON events (recording_id) WHERE recording_id IS NOT NULL",
        """CREATE TRIGGER events_never_change BEFORE UPDATE ON events
            BEGIN SELECT RAISE(ABORT, 'events are immutable'); END""",
        "CREATE TABLE consumers (name TEXT PRIMARY KEY, position INTEGER NOT NULL)",
        "CREATE TABLE projections (name TEXT PRIMARY KEY, fingerprint TEXT NOT NULL)",
    ):
        db.execute(statement)


# Migration n turns format n - 1 into format n. Add to the end; never edit one that has shipped.
MIGRATIONS: tuple[Callable[[Database], None], ...] = (_create_log,)


def connect(path: Path) -> Database:
    """Connect without changing anything. Transactions are explicit."""
    connection = sqlite3.connect(
        path,
        timeout=BUSY_TIMEOUT_S,
        isolation_level=None,
        check_same_thread=False,
        cached_statements=512,
    )
    return Database(connection, execute_plugins=False)


def open_database(path: Path) -> Database:
    """Connect for writing: create the file if need be, and bring it to today's format."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not path.exists():
        os.close(os.open(path, os.O_CREAT, 0o600))
    db = connect(path)
    try:
        outdated = format_version(db, path) < len(MIGRATIONS)
        for pragma in _WRITING:
            db.execute(f"PRAGMA {pragma}").fetchall()
        if outdated:
            _migrate(db, path)
    except BaseException:
        db.close()
        raise
    return db


def format_version(db: Database, path: Path) -> int:
    """The file's format, 0 if it is empty. Refuses a foreign file and a newer format."""
    try:
        version: int = db.execute("PRAGMA user_version").fetchone()[0]
        ours = db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
        foreign = not ours and bool(db.table_names())
    except sqlite3.DatabaseError as error:
        if is_unavailable(error):
            raise cannot_open(path, error) from error
        raise InputError(f"{path} is not a Myoclock database: {error}.") from error
    if foreign:
        raise InputError(f"{path} is not a Myoclock database.")
    if version > len(MIGRATIONS):
        raise InputError(
            f"{path} has format {version}, but this Myoclock reads up to format "
            f"{len(MIGRATIONS)}. Upgrade Myoclock; the data was not touched."
        )
    return version


def _migrate(db: Database, path: Path) -> None:
    with write_transaction(db):
        for migration in MIGRATIONS[format_version(db, path) :]:
            migration(db)
        db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")


def vacuum(db: Database) -> None:
    """Rewrite the file, by way of a copy on disk, since it may be larger than memory."""
    db.execute("PRAGMA temp_store = FILE")
    try:
        db.vacuum()
    finally:
        db.execute("PRAGMA temp_store = MEMORY")


@contextmanager
def write_transaction(db: Database) -> Iterator[None]:
    """A transaction that takes the write lock at once; a savepoint if one is open already.

    `Database.atomic` names each savepoint anew, which pushes the prepared statements out.
    """
    connection = db.conn
    begin, commit, undo = _NESTED if connection.in_transaction else _OUTERMOST
    connection.execute(begin)
    try:
        yield
        connection.execute(commit)
    except BaseException:
        for statement in undo if connection.in_transaction else ():
            connection.execute(statement)
        raise
