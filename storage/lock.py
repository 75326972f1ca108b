"""Keeps a second server off a data folder."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scoring.errors import InputError
from storage.schema import DATABASE_NAME

LOCK_NAME = "server.lock"


@contextmanager
def exclusive(data: Path) -> Iterator[None]:
    """Hold the folder's lock. The system frees it when the process ends, however it ends."""
    folder(data).mkdir(mode=0o700, parents=True, exist_ok=True)
    with (data / LOCK_NAME).open("a+") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.seek(0)
            raise InputError(
                f"{data} is in use by another Myoclock (process {file.read().strip()}). "
                "Stop that one, or choose another folder with --data."
            ) from None
        file.truncate(0)
        print(os.getpid(), file=file, flush=True)
        yield


def folder(data: Path) -> Path:
    """Return `data` if it is a folder, or can become one."""
    if data.is_file():
        raise InputError(f"{data} is a file, but --data names a folder.")
    return data


def existing(data: Path) -> Path:
    """Return `data` if it holds a store: a mistyped folder must not pass for an empty one."""
    if not (data / DATABASE_NAME).is_file():
        raise InputError(f"{data} holds no Myoclock data. Name the server's folder with --data.")
    return data
