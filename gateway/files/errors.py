"""Errors that name the file they are about."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scoring.errors import InputError


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn whatever is wrong with the file into an `InputError` that starts with its name."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from error
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror or error}.") from error
