"""The sheets of an Excel or OpenDocument workbook, as rows of text."""

import datetime
import zipfile
from collections.abc import Iterator
from pathlib import Path

from gateway.files import limits
from gateway.files.libraries import optional_library, reading_as
from gateway.files.selection import listing
from gateway.files.tabular.cells import Row
from scoring.errors import InputError

MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WHAT = "a workbook that opens without a password"


class Workbook:
    def __init__(self, path: Path) -> None:
        calamine = optional_library("python_calamine", "files", "Reading workbooks")
        with reading_as(_WHAT), path.open("rb") as file:
            limits.check_bytes(_unpacked_bytes(path), limits.MAX_UNPACKED_BYTES)
            self._book = calamine.CalamineWorkbook.from_filelike(file)
            sheets = [
                sheet
                for sheet in self._book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            ]
        self._names: list[str] = [sheet.name for sheet in sheets]
        shown = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible]
        self.visible: list[str] = shown or self._names

    def find(self, wanted: str) -> str:
        """The sheet with this name in any letter case, or with this number from 1."""
        wanted = wanted.strip()
        for name in self._names:
            if name.strip().casefold() == wanted.casefold():
                return name
        if wanted in (str(number) for number in range(1, len(self.visible) + 1)):
            return self.visible[int(wanted) - 1]
        raise InputError(f"--sheet is {wanted!r}, but its sheets are {listing(self._names)}.")

    def rows(self, name: str) -> Iterator[Row]:
        with reading_as(_WHAT):
            sheet = self._book.get_sheet_by_name(name)
            rows = sheet.iter_rows() if sheet.height else []
        return ([_text(cell) for cell in row] for row in rows)


def _unpacked_bytes(path: Path) -> int:
    if not zipfile.is_zipfile(path):
        return path.stat().st_size
    with zipfile.ZipFile(path) as archive:
        return sum(member.file_size for member in archive.infolist())


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # "1.234" could be read as grouped digits; with an exponent it cannot.
        text = repr(cell).removesuffix(".0")
        return text + "e0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(cell, datetime.timedelta):
        return repr(cell.total_seconds())
    return str(cell).strip()
