"""Find the first row of samples under titles, notes and headings."""

import re

from gateway.files.tabular import cells
from gateway.files.tabular.cells import Row, filled_width, is_comment
from gateway.files.tabular.headings import is_setting, used_width
from scoring.errors import InputError

_SAMPLE_COUNT = re.compile(r"\d{3,}(?: samples)?")


def split_head(rows: list[Row], types: list[str]) -> tuple[list[Row], int]:
    """The rows above the samples, and where those start: a row of numbers may be a header."""
    first_row, width = _first_row(rows, types), used_width(types)
    above = [row for row in rows[:first_row] if any(row)]
    if any("msec/sample" in row[0] for row in above):  # Biopac counts samples under the names
        above = [row for row in above if not _counts_samples(row)]
        return above, first_row + _counts_samples(rows[first_row])
    last = above[-1] if above else []
    is_headed = len(last) >= width > 1 and all(last[1:width])
    if not is_headed and _is_numbering(rows[first_row], rows[first_row + 1 : first_row + 20]):
        return [*above, rows[first_row]], first_row + 1
    row_names = [row[0] for row in rows[first_row : first_row + 3] if row]
    if len(last) == width - 1 > 1 and row_names == ["1", "2", "3"]:  # R heads no row names
        above[-1] = ["", *last]
    return above, first_row


def _first_row(rows: list[Row], types: list[str]) -> int:
    numeric = [index for index, kind in enumerate(types) if kind in ("number", "clock")]
    if "number" not in types:
        raise InputError("It has no rows of numbers.")

    def filled(row: Row) -> int:
        """How many of the numeric columns `row` fills; -1 if it has text in one."""
        found = [cells.cell_type(row[index]) for index in numeric if index < len(row)]
        return -1 if "text" in found or is_comment(row) else len(found) - found.count("empty")

    full = (index for index, row in enumerate(rows) if filled(row) > len(numeric) / 2)
    partial = (index for index, row in enumerate(rows) if filled(row) > 0)
    if (first := next(full, None)) is None and (first := next(partial, None)) is None:
        raise InputError("It has no rows of numbers.")
    for index in range(first - 1, -1, -1):
        row = rows[index]
        is_sparse = filled(row) >= 0 and len(row) > numeric[-1]
        if any(row) and not (is_sparse or _is_spoilt_sample(row, rows[index - 1] if index else [])):
            break
        first = index if any(row) else first
    return first


def _is_spoilt_sample(row: Row, above: Row) -> bool:
    """Whether `row` is a sample with a bad cell, which must not pass for the headings."""
    numbers = sum(map(cells.is_number, row))
    if len(row) < 2 or is_setting(row) or not numbers or _counts_up(row[1:], fewest=1):
        return False
    under_headings = len(above) >= len(row) and all(above) and not any(map(cells.is_number, above))
    one_bad_cell = numbers == filled_width(row) - 1 >= 3 and bool(re.search(r"\d", row[0]))
    return (
        under_headings
        or one_bad_cell
        or (2 * numbers >= len(row) and bool(re.search(r"\d[.,]\d|^\d", row[0])))
    )


def _counts_up(row: Row, fewest: int) -> bool:
    labels = [cell for cell in row if cell]
    counts = any(labels == [str(i + first) for i in range(len(labels))] for first in (0, 1))
    return counts and len(labels) >= fewest


def _counts_samples(row: Row) -> bool:
    """Whether `row` gives each channel's length and no time."""
    counts = row[1 : filled_width(row)]
    return bool(counts) and not row[0] and all(map(_SAMPLE_COUNT.fullmatch, counts))


def _is_numbering(row: Row, following: list[Row]) -> bool:
    """Whether `row` is 0, 1, 2... or 1, 2, 3..., as programs head unnamed columns."""
    whole = all(cell.lstrip("-").isdigit() for other in following for cell in other if cell)
    return _counts_up(row, fewest=3 if whole or row[0] == "0" else 2)
