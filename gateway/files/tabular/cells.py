"""Numbers and clock times as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from scoring.errors import InputError

Row = list[str]
DecimalMark = Literal[".", ",", "either"]

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "–", "—", "?"}
_MISSING |= {".", "inf", "-inf", "+inf", "#num!", "#value!", "#div/0!", "<na>", "\\n", "n.a."}
_MISSING |= {"1.#qnan", "-1.#qnan", "1.#ind", "-1.#ind", "-nan(ind)", "infinity", "-infinity"}
_PLAIN = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?", re.I)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[., '’])\d{3}(?:(?P=group)\d{3})*"
    r"(?:(?!(?P=group))(?P<mark>[.,])\d*)?"
)
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ]+)?(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d\d?):"
    r"(?P<seconds>\d\d?(?:[.,]\d+)?) ?(?P<half>[AP]M)?(?:Z| ?UTC|[+-]\d\d:?\d\d)?",
    re.I,
)


def _tidy(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell).strip().removeprefix("'").replace("−", "-")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def is_comment(row: Row) -> bool:
    first = row[0] if row else ""
    return first.startswith(("#", "//", "%")) and not is_missing(first)


def filled_width(row: Row) -> int:
    return next((len(row) - i for i, cell in enumerate(reversed(row)) if cell), 0)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return len(cell) < 400 and bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_clock(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell.strip()))


def cell_type(cell: str) -> str:
    if is_number(cell):
        return "number"
    return "empty" if is_missing(cell) else "clock" if is_clock(cell) else "text"


def decimal_mark(cells: Iterable[str]) -> DecimalMark:
    """The decimal mark that `cells` show. "1,234" shows none, since its comma may group digits."""
    marks, undecided = set(), None
    for cell in filter(is_number, map(_tidy, cells)):
        if grouped := _GROUPED.fullmatch(cell):
            if grouped["mark"]:
                marks.add(grouped["mark"])
            elif grouped["group"] in ".," and not _PLAIN.fullmatch(cell):
                marks.add("." if grouped["group"] == "," else ",")
            elif grouped["group"] == ",":
                undecided = cell
        else:
            marks.update(mark for mark in ".," if mark in cell)
    if not marks and undecided:
        raise InputError(
            f"The comma in {undecided!r} may be a decimal mark or may group thousands. "
            "Save the file with decimal points and no grouping."
        )
    return "either" if len(marks) == 2 else "," if "," in marks else "."


def parse_number(cell: str, mark: DecimalMark) -> float:
    """The value of `cell`, NaN if it marks a missing one. Raises ValueError for other text."""
    if is_missing(cell):
        return math.nan
    cell = _tidy(cell)
    if grouped := _GROUPED.fullmatch(cell):
        is_decimal = mark in (grouped["group"], "either") and _PLAIN.fullmatch(cell)
        cell = cell if is_decimal else cell.replace(grouped["group"], "")
    elif not _PLAIN.fullmatch(cell):
        raise ValueError(cell)
    return float(cell.replace(",", "."))


class ClockReader:
    """Turns one column of times of day, with or without dates, into seconds from its first."""

    def __init__(self) -> None:
        self._first: tuple[int, float] | None = None
        self._latest_s = 0.0
        self._days = 0

    def __call__(self, cell: str) -> float:
        if is_missing(cell):
            return math.nan
        if not (found := _CLOCK.fullmatch(cell.strip())):
            raise ValueError(cell)
        hours = int(found["hours"] or 0)
        if found["half"]:
            hours = hours % 12 + 12 * (found["half"].upper() == "PM")
        whole_s = 3600 * hours + 60 * int(found["minutes"])
        seconds = float(found["seconds"].replace(",", "."))
        # Day and month cannot be told apart in a date, so midnight is seen in the time itself.
        turn_s = 86_400 if found["hours"] else 3600
        self._days += whole_s + seconds < self._latest_s - turn_s / 2
        self._latest_s = whole_s + seconds
        self._first = self._first or (whole_s, seconds)
        return whole_s - self._first[0] + turn_s * self._days + (seconds - self._first[1])
