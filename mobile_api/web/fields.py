"""The kinds of field that requests are made of."""

import re
import unicodedata
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints
from pydantic_core import PydanticCustomError

from scoring.clinical.form import Form

_LOCAL_PART = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_EMAIL = re.compile(rf"{_LOCAL_PART}(\.{_LOCAL_PART})*@[\w-]+(\.[\w-]+)+")
_DIRECTION_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def _one_line(text: str) -> str:
    if any(
        unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") or char in _DIRECTION_OVERRIDES
        for char in text
    ):
        raise PydanticCustomError("one_line", "Use one line of ordinary characters")
    return text


def _email(text: str) -> str:
    if not _EMAIL.fullmatch(text):
        raise PydanticCustomError("email", "Give an email address, such as name@example.org")
    return text


def _blank_is_none(value: object) -> object:
    return None if isinstance(value, str) and not value.strip() else value


def _written_date(value: object) -> object:
    """Pydantic alone would take a bare year as seconds since 1970."""
    if not (isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)):
        raise PydanticCustomError("date", "Give a date as year-month-day, such as 1945-03-28")
    return value


def _text(shortest: int, longest: int) -> StringConstraints:
    return StringConstraints(strip_whitespace=True, min_length=shortest, max_length=longest)


Name = Annotated[str, _text(1, 120), AfterValidator(_one_line)]
Text = Annotated[str, _text(0, 1000), AfterValidator(_one_line)]
Email = Annotated[str, _text(3, 254), AfterValidator(_email)]
OptionalEmail = Annotated[Email | None, BeforeValidator(_blank_is_none)]
Date = Annotated[date, BeforeValidator(_written_date)]
Secret = Annotated[str, StringConstraints(min_length=1, max_length=1024)]


class Page(Form):
    limit: int = Field(default=50, ge=1, le=1000)
    offset: int = Field(default=0, ge=0, le=10**9)
