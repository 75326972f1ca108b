"""Turn the rows under a table's headings into numbers, and keep them in a spool."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from gateway.files.tabular.cells import ClockReader, Row, is_comment, is_number, parse_number
from gateway.files.tabular.layout import Layout
from scoring.errors import InputError
from scoring.recording import Floats
from storage.spool import SampleSpool

# Vicon Nexus stacks further tables under the devices' samples.
_NEXT_TABLES = {"trajectories", "model outputs", "joints", "segments", "events"}


class SampleRows:
    """Collects samples. Text under the last sample is a footer; text between two is an error."""

    def __init__(self, layout: Layout, row_word: str) -> None:
        self.spool = SampleSpool(len(layout.columns))
        self.finished = False
        self._layout = layout
        self._row_word = row_word
        self._fault: str | None = None
        number = partial(parse_number, mark=layout.mark)
        self._parsers: list[tuple[int, Callable[[str], float]]] = [
            (index, ClockReader() if index in layout.clocks else number) for index in layout.columns
        ]

    def add_numbers(self, block: Floats) -> None:
        """Add (rows, columns) that are numbers already."""
        self._refuse_fault()
        self.spool.append(np.where(np.isinf(block), np.nan, block).T)

    def add_rows(self, rows: Iterable[tuple[int, Row]]) -> None:
        """Add (row number, cells) one by one."""
        block = []
        for number, row in rows:
            if not any(row) or is_comment(row):
                continue
            if row[0].lower() in _NEXT_TABLES and not any(row[1:]):
                self.finished = True
                break
            if (values := self._parse(number, row)) is not None:
                self._refuse_fault()
                block.append(values)
        if block:
            values_by_row = np.array(block)
            self.spool.append(np.where(np.isinf(values_by_row), np.nan, values_by_row).T)

    def warnings(self) -> list[str]:
        return [f"{self._fault} It and what follows were left out."] if self._fault else []

    def _refuse_fault(self) -> None:
        if self._fault:
            raise InputError(f"{self._fault} Mend it, or leave the cell empty for a lost sample.")

    def _parse(self, number: int, row: Row) -> list[float] | None:
        where = f"{self._row_word} {number:,}"
        extra = [cell for cell in row[self._layout.width :] if cell]
        if extra and is_number(extra[0]):  # text there is a remark or a marker
            fault = f"{where} has {len(row)} cells, but the table has {self._layout.width} columns."
            self._fault = self._fault or fault
            return None
        values = []
        for index, parse in self._parsers:
            cell = row[index] if index < len(row) else ""
            try:
                values.append(parse(cell))
            except ValueError:
                fault = f"{where} has {cell[:40]!r} in column {index + 1}, which is not a number."
                self._fault = self._fault or fault
                return None
        return values
