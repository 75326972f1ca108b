"""Backups: one zip file with a snapshot of the database and the server's keys."""

import os
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from scoring.errors import InputError
from storage.lock import exclusive, existing
from storage.schema import DATABASE_NAME, connect, format_version

KEYS = "*.pem"


def back_up(data: Path, archive: Path) -> int:
    """Write a consistent backup, also of a running server, and return its number of events."""
    source = existing(data) / DATABASE_NAME
    if archive.exists():
        raise InputError(f"{archive} exists already. Choose another name; nothing was written.")
    if not archive.parent.is_dir():
        raise InputError(f"The folder {archive.parent} does not exist.")
    with TemporaryDirectory(dir=archive.parent) as scratch:
        snapshot, packed = Path(scratch, DATABASE_NAME), Path(scratch, "packed")
        with closing(connect(source)) as db:
            format_version(db, source)
            db.execute("VACUUM INTO ?", [str(snapshot)])
        events = _checked_events(snapshot, source)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as zipped:
            for path in (snapshot, *data.glob(KEYS)):
                zipped.write(path, path.name)
        _put_in_place(packed, archive)
    return events


def restore(archive: Path, data: Path) -> int:
    """Unpack a backup into a folder that holds no store yet, and return its number of events."""
    if not archive.is_file():
        raise InputError(f"There is no file {archive}. Name the zip file of a backup.")
    with exclusive(data), TemporaryDirectory(dir=data) as scratch:
        if any(data.glob(f"{DATABASE_NAME}*")):
            raise InputError(f"{data} holds Myoclock data already. Restore into a new folder.")
        keys = _unpack(archive, Path(scratch))
        events = _checked_events(Path(scratch, DATABASE_NAME), archive)
        for name in (*keys, DATABASE_NAME):
            _put_in_place(Path(scratch, name), data / name)
    return events


def _unpack(archive: Path, folder: Path) -> list[str]:
    """Unpack the database and the keys, and return the keys' names."""
    try:
        with zipfile.ZipFile(archive) as zipped:
            keys = [n for n in zipped.namelist() if Path(n).name == n and Path(n).match(KEYS)]
            for name in (DATABASE_NAME, *keys):
                with zipped.open(name) as packed, (folder / name).open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
    except (zipfile.BadZipFile, KeyError, zlib.error, EOFError) as error:
        raise InputError(f"{archive} is not a whole Myoclock backup: {error}.") from error
    return keys


def _checked_events(database: Path, origin: Path) -> int:
    with closing(connect(database)) as db:
        format_version(db, origin)
        try:
            verdict = db.execute("PRAGMA integrity_check").fetchone()[0]
            events: int = db.execute("SELECT count(*) FROM events").fetchone()[0]
        except sqlite3.DatabaseError as error:
            verdict = str(error)
    if verdict != "ok":
        raise InputError(f"The database of {origin} is damaged: {verdict}.")
    return events


def _put_in_place(written: Path, target: Path) -> None:
    written.chmod(0o600)
    with written.open("rb") as file:
        os.fsync(file.fileno())
    written.replace(target)
