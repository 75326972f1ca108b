"""Find what separates the cells of a text file, and split its lines."""

import csv
import re
from collections import Counter

from gateway.files.tabular.cells import is_clock, is_missing, is_number
from scoring.errors import InputError

SPACES = " "
ONE_COLUMN = "\x1f"
_CANDIDATES = ("\t", ";", "|", ",", SPACES)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+(?:,\d+)?(?:e[+-]?\d+)?", re.I)


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of `line`, without their quotes and padding."""
    line = line.rstrip("\r\n\x1a\0").lstrip("\ufeff")
    if line.startswith("# {"):  # JSON, whose quotes and commas are its own
        return [line]
    if delimiter == SPACES and '"' not in line:
        return re.split(r"\s+(?![\s\[({])", line.strip())  # a unit stays with its name
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"A line cannot be split into cells: {error}.") from error
    return [cell.strip() for cell in cells]


def find_delimiter(lines: list[str]) -> str:
    """The separator that cuts most of `lines`, rows of samples, into the most numbers."""
    lines = [line.strip("\n") for line in lines if line.strip()]
    if _is_one_column_with_commas([line.strip() for line in lines]):
        return ONE_COLUMN
    scores = {delimiter: _score(lines, delimiter) for delimiter in (*_CANDIDATES, ONE_COLUMN)}
    return max(scores, key=lambda delimiter: scores[delimiter])


def _is_one_column_with_commas(lines: list[str]) -> bool:
    """No whole number starts with a needless 0, so "12,05" and "-0,3" are not two of them."""
    numbers = [line for line in lines if _DECIMAL_COMMA.fullmatch(line)]
    return len(numbers) > 0.8 * len(lines) and any(re.search(r",0\d|^-0,", n) for n in numbers)


def _score(lines: list[str], delimiter: str) -> tuple[bool, bool, float]:
    rows = [split_line(line, delimiter) for line in lines]
    widths = Counter(len(row) > 1 for row in rows)
    splits = widths[True] > widths[False]
    cells = [cell for row in rows for cell in row[:40] if not is_missing(cell)]
    share = sum(is_number(cell) or is_clock(cell) for cell in cells) / max(len(cells), 1)
    is_sure = splits and share > 0 and delimiter in ("\t", ";", "|")  # never part of a number
    return is_sure, share > 0 and (splits or delimiter == ONE_COLUMN), 1 if is_sure else share
