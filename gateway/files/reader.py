"""Recognise a file by its first bytes, and hand it to the loader of its format."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from gateway.files import limits
from gateway.files.assemble import assemble
from gateway.files.options import Progress, ReadOptions, Request
from scoring.errors import InputError
from scoring.recording import Recording


def read_recording(
    path: str | Path, options: ReadOptions | None = None, progress: Progress | None = None
) -> Recording:
    """Read the EMG in a file, with its rate, unit, grid, muscles, force and acceleration.

    A long recording stays on disk and is read in spans. `progress` is called with the share
    of the file read so far, 0 to 1. Raises `InputError`, naming the file and the cause.
    """
    request = Request(Path(path), options or ReadOptions(), progress or (lambda share: None))
    with naming(request.path):
        loader = import_module(f"gateway.files.formats.{format_of(request.path)}")
        recording = assemble(loader.load(request), request.options)
    request.progress(1.0)
    return recording


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Turn whatever is wrong with the file into an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from error
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror or error}.") from error


def format_of(path: Path) -> str:
    """The name of the module in `formats` that reads `path`."""
    limits.check_bytes(path.stat().st_size)
    with path.open("rb") as file:
        head = file.read(256)
    if not head:
        raise InputError("It is empty.")
    if head.startswith(b"\xffBIOSEMI") or path.suffix.lower() in (".edf", ".bdf"):
        return "edf"
    return "text"
