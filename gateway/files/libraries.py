"""Outside libraries that read a format: imported late, and their failures made readable."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

from scoring.errors import InputError


def optional_library(name: str, extra: str, purpose: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {name}, which is not installed. "
            f'In a clone of Myoclock, run: pip install ".[{extra}]"'
        ) from error


@contextmanager
def reading_as(what: str) -> Iterator[None]:
    """Around a library's parser, which may raise anything at all on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"It is damaged or cut short, or is not {what} ({cause}).") from error
