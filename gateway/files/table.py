"""A small table of text and numbers, such as a clinic's table of ages or a BIDS sidecar."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from gateway.files import limits
from gateway.files.decoding import open_text
from gateway.files.errors import naming
from gateway.files.selection import listing
from gateway.files.tabular import cells, workbook
from gateway.files.tabular.cells import Row, is_comment
from scoring.errors import InputError

_HEAD_ROWS = 100
_NO_RECORD = re.compile(r"|```\w*|[-: ]+|[(\[].*[)\]]|years?|yrs?", re.I)  # rules and units
_TOTAL = re.compile(r"(?:totals?|sum|mean|average):?", re.I)
Columns = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class TableRow:
    """One row, by the column names that `read_table` was given. `where` is for messages."""

    where: str
    cells: Mapping[str, str]

    def text(self, column: str) -> str:
        """The cell without padding; "" if it is empty, says n/a, or its column is absent."""
        cell = unicodedata.normalize("NFC", self.cells.get(column, ""))
        cell = cell.replace("\xa0", " ").strip(" \0\u200b")
        return "" if cell.lower() in ("n/a", "#n/a", "nan", "null") else cell

    def number(self, column: str) -> float | None:
        """The cell's value with either decimal mark, or None if it is missing."""
        cell = self.text(column)
        try:
            value = cells.parse_number(cell, "either")
        except ValueError:
            raise InputError(
                f"{self.where}: {column} is {cell!r}, which is not a number."
            ) from None
        return value if math.isfinite(value) else None


def read_table(
    path: str | Path, required: Columns, optional: Columns | None = None
) -> list[TableRow]:
    """The rows of a CSV, TSV or workbook, under the first row that heads the `required` columns.

    Each column is given as its name and its other spellings: {"age": ["age_years"]}. Letter
    case, spaces, punctuation and a bracketed unit do not count. Titles, comments, empty rows,
    repeated headers, units and totals are passed over.
    """
    path = Path(path)
    with naming(path):
        limits.check_bytes(path.stat().st_size, limits.MAX_TABLE_BYTES)
        seen: list[Row] = []
        for rows in _readings(path):
            for index, (_, row) in enumerate(rows[:_HEAD_ROWS]):
                if len(_places(row, required, strict=False)) == len(required):
                    places = _places(row, {**required, **(optional or {})}, strict=True)
                    return _records(path, rows[index:], places)
                seen.append(row)
        raise InputError(_absence(seen, required))


def _readings(path: Path) -> Iterable[list[tuple[int, Row]]]:
    """The file as (row number, cells): each sheet in turn, or split at each likely delimiter."""
    with path.open("rb") as file:
        is_workbook = file.read(4) in workbook.MAGIC
    if is_workbook:
        book = workbook.Workbook(path)
        return (list(enumerate(book.rows(name), 1)) for name in book.visible)
    with open_text(path) as file:
        text = file.read().rstrip("\x1a\0").replace("\ufeff", "")
    return (_split(text, delimiter) for delimiter in ("\t", ";", ",", "|", " "))


def _split(text: str, delimiter: str) -> list[tuple[int, Row]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"Line {reader.line_num} cannot be split into cells: {error}.") from error


def _key(heading: str) -> str:
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", heading[:200].casefold())


def _places(row: Row, columns: Columns, *, strict: bool) -> dict[str, int]:
    """Where each of `columns` stands in `row`. Its own name is preferred to other spellings."""
    keys, places = [_key(cell) for cell in row], {}
    for name, others in columns.items():
        if key := next((key for key in map(_key, (name, *others)) if key in keys), None):
            if strict and keys.count(key) > 1:
                raise InputError(f"It has {keys.count(key)} columns headed {name}. Keep one.")
            places[name] = keys.index(key)
    return places


def _records(path: Path, rows: list[tuple[int, Row]], places: dict[str, int]) -> list[TableRow]:
    (_, header), records = rows[0], []
    for number, row in rows[1:]:
        found = {name: row[index] if index < len(row) else "" for name, index in places.items()}
        is_note = is_comment(row) and sum(map(bool, found.values())) < 2
        is_note = is_note or all(_NO_RECORD.fullmatch(cell) for cell in found.values())
        is_total = bool(_TOTAL.fullmatch(next(filter(None, row), "")))
        if is_note or is_total or row == header:
            continue
        if any(row[len(header) :]):
            raise InputError(
                f"Row {number} has {len(row)} cells, but the header has {len(header)}. "
                "Put quotes around a cell that holds the separator, such as a decimal comma."
            )
        records.append(TableRow(f"{path.name}, row {number}", found))
    return records


def _absence(rows: list[Row], required: Columns) -> str:
    best = max(rows, key=lambda row: len(_places(row, required, strict=False)), default=[])
    found = _places(best, required, strict=False)
    absent = " or ".join(name for name in required if name not in found)
    has = f" Its columns are {listing([cell for cell in best if cell])}." if found else ""
    return f"It has no column headed {absent}.{has}"
