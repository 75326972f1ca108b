"""Find where a table's samples start, what heads its columns, and what stands above it."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from gateway.files import limits
from gateway.files.channel import Heading, Kind
from gateway.files.kinds import kind_of_heading
from gateway.files.tabular import cells
from gateway.files.tabular.cells import Row, filled_width, is_comment
from gateway.files.tabular.first_row import split_head
from gateway.files.tabular.headings import read_headings
from scoring.errors import InputError

HEAD_ROWS = 1200  # that `find_layout` should be given
_INSPECTED_CELLS = 10_000
_SPOILT_NUMBER = re.compile(r"\(?[+-]?\d[\d.,e+-]{0,30}(?:\)|-| ?[^\W\d]{1,5})")


@dataclass(frozen=True)
class Layout:
    """`columns` are the indices of the cells that hold samples; each has one of `headings`."""

    first_row: int
    width: int
    columns: list[int]
    clocks: set[int]
    headings: list[Heading]
    notes: list[Row]
    mark: cells.DecimalMark


def find_layout(rows: list[Row]) -> Layout:
    """The layout of a table that starts with `rows`, which must reach well into its samples."""
    width = max(map(len, rows), default=0)
    limits.check_columns(max((filled_width(row) for row in rows), default=0))
    body = [row for row in rows if any(row) and not is_comment(row)]
    body = body[len(body) // 2 :] if len(body) > 8 else body[-2:]
    sample = body[:: max(len(body) * width // _INSPECTED_CELLS, 1)]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    types = [_column_type([row[i] for row in sample if i < len(row)]) for i in range(width)]
    above, first_row = split_head(rows, types)
    headings, notes = read_headings(above, types)
    for i in (i for i, kind in enumerate(types) if kind == "text"):
        _refuse_spoilt_column(headings[i], [row[i] for row in sample if i < len(row)])
    types += ["empty"] * (len(headings) - width)
    columns = [i for i, kind in enumerate(types) if _holds_samples(kind, headings[i], rows, i)]
    clocks = {i for i in columns if types[i] == "clock"}
    for i in clocks:
        headings[i] = replace(headings[i], kind=Kind.TIME, unit="s")
    shown = [*rows[first_row : first_row + 20], *sample]
    mark = cells.decimal_mark(row[i] for row in shown for i in columns if i < len(row))
    return Layout(
        first_row, len(types), columns, clocks, [headings[i] for i in columns], notes, mark
    )


def _column_type(column: list[str]) -> str:
    types = Counter(map(cells.cell_type, column))
    del types["empty"]
    return max(("number", "clock", "text"), key=types.__getitem__) if types else "empty"


def _holds_samples(kind: str, heading: Heading, rows: list[Row], index: int) -> bool:
    """An empty column counts if it is a signal's, whose samples may come later or be lost."""
    if kind != "empty":
        return kind != "text"
    if re.search(r"note|comment|remark|mark|event|label|annot|unnamed", heading.name, re.I):
        return False
    return bool(heading.name) or any(row[index] for row in rows[-20:] if index < len(row))


def _refuse_spoilt_column(heading: Heading, column: list[str]) -> None:
    """A column of text is passed over, unless it seems meant as a signal."""
    spoilt = [
        cell for cell in column if _SPOILT_NUMBER.fullmatch(cell) and not cells.is_number(cell)
    ]
    if len(spoilt) > len(column) / 5 and kind_of_heading(heading) in (None, Kind.EMG, Kind.TIME):
        raise InputError(
            f"The column {heading.name!r} holds {spoilt[0]!r}, which is not a plain number. "
            "Put the unit in the heading, and a minus sign before the digits."
        )
