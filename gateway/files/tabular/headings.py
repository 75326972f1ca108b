"""The rows just above a table's samples: names, then perhaps units and rates."""

import re
from dataclasses import replace

from gateway.files.channel import Heading
from gateway.files.labels import parse_label
from gateway.files.tabular import cells
from gateway.files.tabular.cells import Row, filled_width, is_comment
from gateway.files.units import spelling
from scoring.errors import InputError

_RATE_OR_PERIOD = re.compile(r"(\d{1,9}(?:[.,]\d+)?(?:e[+-]?\d{1,3})?) ?(hz|s)", re.I)
_SETTING = re.compile(
    r"sep=|.*[:=]$|.*[:=] *\d+ *(?:hz)?$|fs$|(?:sampl.*)?(?:rate|frequency)\b", re.I
)


def is_setting(row: Row) -> bool:
    """Whether `row` is a note such as "Rate: 1000", however it is cut into cells."""
    return bool(_SETTING.match(row[0][:200]))


def used_width(types: list[str]) -> int:
    """The number of columns up to the last that is not empty."""
    return 1 + max(index for index, kind in enumerate(types) if kind != "empty")


def read_headings(above: list[Row], types: list[str]) -> tuple[list[Heading], list[Row]]:
    """The headings in the last rows `above` the samples, and the rows that are left."""
    notes, details = list(above), []
    width = used_width(types)
    while notes and _is_detail_row(notes[-1][:width]):
        details.append(notes.pop())
    names = _name_row(notes[-1], types) if notes else None
    if names is not None:
        notes.pop()
    headings = [parse_label(name) for name in names or []]
    headings += [Heading()] * (len(types) - len(headings))
    for row in details:
        for index, cell in enumerate(row[:width]):
            headings[index] = _with_detail(headings[index], cell)
    return headings, notes


def _is_detail_row(row: Row) -> bool:
    """Whether `row` gives units or rates, under the names."""
    filled = [cell for cell in row if not cells.is_missing(cell)]
    known = [cell for cell in filled if spelling(cell) or _RATE_OR_PERIOD.fullmatch(cell)]
    return len(known) > 0.6 * len(filled) or not filled


def _with_detail(heading: Heading, cell: str) -> Heading:
    if found := _RATE_OR_PERIOD.fullmatch(cell):
        is_rate = found[2].lower() == "hz"
        return replace(heading, rate_hz=float(found[1].replace(",", "."))) if is_rate else heading
    return heading if cells.is_missing(cell) else replace(heading, unit=cell.strip("[]() "))


def _name_row(row: Row, types: list[str]) -> Row | None:
    """`row` as one name for each column, or None if it is a title or a note."""
    names = [row[0].lstrip("#%/ "), *row[1:]]
    names = names[1:] if is_comment(row) and not names[0] and len(names) > len(types) else names
    names = names[: filled_width(names)]
    used = [index for index, kind in enumerate(types) if kind != "empty"]
    if not names or is_setting(names) or re.search(r"engineering units|EndOfHeader", " ".join(row)):
        return None
    if len(names) > used[-1] or (len(row) > used[-1] and sum(map(bool, names)) > len(used) / 2):
        return names
    if len(names) == 1 or is_comment(row):
        return None
    raise InputError(
        f"Its header names {len(names)} columns, but its rows have {used[-1] + 1}. If the numbers "
        "have decimal commas, save the file with semicolons between the columns."
    )
