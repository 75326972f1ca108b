"""Find where a table's samples start, what heads its columns, and what stands above it."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from gateway.files import limits
from gateway.files.channel import Heading, Kind
from gateway.files.labels import parse_label
from gateway.files.tabular import cells
from gateway.files.units import spelling
from scoring.errors import InputError

Row = list[str]
HEAD_ROWS = 1200  # that `find_layout` should be given
_INSPECTED_CELLS = 10_000
_RATE_OR_PERIOD = re.compile(r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?) ?(hz|s)", re.I)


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


def is_comment(row: Row) -> bool:
    first = row[0] if row else ""
    return first.startswith(("#", "//", "%")) and not cells.is_missing(first)


def find_layout(rows: list[Row]) -> Layout:
    """The layout of a table that starts with `rows`, which must reach well into its samples."""
    width = max(map(len, rows), default=0)
    limits.check_columns(max((_filled_width(row) for row in rows), default=0))
    body = [row for row in rows if any(row) and not is_comment(row)]
    body = body[len(body) // 2 :] if len(body) > 8 else body[-2:]
    sample = body[:: max(len(body) * width // _INSPECTED_CELLS, 1)]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    types = [_column_type([row[i] for row in sample if i < len(row)]) for i in range(width)]
    first_row = _first_row(rows, types)
    above = [row for row in rows[:first_row] if any(row)]
    if _is_numbering(rows[first_row], rows[first_row + 1 : first_row + 20]) and not (
        above and len(above[-1]) >= width > 1 and all(above[-1][1:width])
    ):
        above, first_row = [*above, rows[first_row]], first_row + 1
    headings, notes = _headings(above, types)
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


def _filled_width(row: Row) -> int:
    return next((len(row) - i for i, cell in enumerate(reversed(row)) if cell), 0)


def _cell_type(cell: str) -> str:
    if cells.is_number(cell):
        return "number"
    return "empty" if cells.is_missing(cell) else "clock" if cells.is_clock(cell) else "text"


def _column_type(column: list[str]) -> str:
    types = Counter(map(_cell_type, column))
    del types["empty"]
    return max(("number", "clock", "text"), key=types.__getitem__) if types else "empty"


def _holds_samples(kind: str, heading: Heading, rows: list[Row], index: int) -> bool:
    """An empty column counts if it is a signal's, whose samples may come later or be lost."""
    if kind != "empty":
        return kind != "text"
    if re.search(r"note|comment|remark|mark|event|label|annot|unnamed", heading.name, re.I):
        return False
    return bool(heading.name) or any(row[index] for row in rows[-20:] if index < len(row))


def _first_row(rows: list[Row], types: list[str]) -> int:
    numeric = [index for index, kind in enumerate(types) if kind in ("number", "clock")]
    if "number" not in types:
        raise InputError("It has no rows of numbers.")

    def filled(row: Row) -> int:
        """How many of the numeric columns `row` fills; -1 if it has text in one."""
        found = [_cell_type(row[index]) for index in numeric if index < len(row)]
        return -1 if "text" in found or is_comment(row) else len(found) - found.count("empty")

    full = (index for index, row in enumerate(rows) if filled(row) > len(numeric) / 2)
    partial = (index for index, row in enumerate(rows) if filled(row) > 0)
    if (first := next(full, None)) is None and (first := next(partial, None)) is None:
        raise InputError("It has no rows of numbers.")
    for index in range(first - 1, -1, -1):
        row = rows[index]
        is_sparse = filled(row) >= 0 and len(row) > numeric[-1]
        if any(row) and not (is_sparse or _is_spoilt_sample(row)):
            break
        first = index if any(row) else first
    return first


def _is_spoilt_sample(row: Row) -> bool:
    """A row that starts with a fraction is no heading, whatever else it holds."""
    return len(row) > 1 and cells.is_number(row[0]) and not row[0].isdigit()


def _is_numbering(row: Row, following: list[Row]) -> bool:
    """Whether `row` is 0, 1, 2... or 1, 2, 3..., as programs head unnamed columns."""
    labels = [cell for cell in row if cell]
    counts = any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))
    whole = all(cell.lstrip("-").isdigit() for other in following for cell in other if cell)
    return counts and (len(labels) > 2 or (len(labels) == 2 and not whole and row[0] != "0"))


def _headings(above: list[Row], types: list[str]) -> tuple[list[Heading], list[Row]]:
    """The headings in the last rows `above` the samples, and the rows that are left."""
    notes, details = list(above), []
    while notes and _is_detail_row(notes[-1]):
        details.append(notes.pop())
    names = _name_row(notes[-1], types) if notes else None
    if names is not None:
        notes.pop()
    headings = [parse_label(name) for name in names or []]
    headings += [Heading()] * (len(types) - len(headings))
    for row in details:
        for index, cell in enumerate(row[: len(headings)]):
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
    names = names[: _filled_width(names)]
    used = [index for index, kind in enumerate(types) if kind != "empty"]
    is_setting = bool(names) and (
        names[0].endswith((":", "=")) or bool(re.match(r"sep=|.*[:=] *\d+ *(hz)?$", names[0], re.I))
    )
    if not names or is_setting or re.search(r"engineering units|EndOfHeader", " ".join(row)):
        return None
    if len(names) > used[-1] or (len(row) > used[-1] and sum(map(bool, names)) > len(used) / 2):
        return names
    if len(names) == 1 or is_comment(row):
        return None
    raise InputError(
        f"Its header names {len(names)} columns, but its rows have {used[-1] + 1}. If the numbers "
        "have decimal commas, save the file with semicolons between the columns."
    )
