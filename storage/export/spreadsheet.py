"""CSV that is safe to open in a spreadsheet: text stays text and never runs as a formula."""

import csv
import io
import math
from collections.abc import Iterable

_FORMULA_STARTS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")


def safe_text(text: str) -> str:
    """`text` on one line, behind an apostrophe if a spreadsheet would take it for a formula.

    Spreadsheets in many countries split at semicolons, so what follows one is guarded too.
    """
    parts = " ".join(text.split()).split(";")
    return ";".join(
        f"'{part}" if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in parts
    )


def csv_line(cells: Iterable[object]) -> str:
    """One row. Numbers stay numbers; None and NaN are empty cells."""
    line = io.StringIO()
    csv.writer(line).writerow(_cell(cell) for cell in cells)
    return line.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else safe_text(str(value))
