"""A sheet of a workbook (.xlsx, .xls, .xlsb, .ods), laid out like a text table."""

import itertools

from gateway.files.channel import Contents, channels_of
from gateway.files.clocks import clocked
from gateway.files.options import Request
from gateway.files.selection import listing
from gateway.files.tabular.cells import is_number
from gateway.files.tabular.layout import HEAD_ROWS, find_layout
from gateway.files.tabular.notes import described_headings
from gateway.files.tabular.samples import SampleRows
from gateway.files.tabular.workbook import Workbook
from scoring.errors import InputError

_BLOCK_ROWS = 4096
_FEWEST_ROWS = 100  # a sheet with fewer rows of numbers holds notes, if another has more


def load(request: Request) -> Contents:
    book, wanted = Workbook(request.path), request.options.sheet
    rows = book.rows(book.find(wanted) if wanted else _only_sheet_of_samples(book))
    head = list(itertools.islice(rows, HEAD_ROWS))
    layout = find_layout(head)
    samples = SampleRows(layout, "Row")
    numbered = enumerate(itertools.chain(head[layout.first_row :], rows), layout.first_row + 1)
    while not samples.finished and (block := list(itertools.islice(numbered, _BLOCK_ROWS))):
        samples.add_rows(block)
    contents = clocked(channels_of(described_headings(layout), samples.spool), request.options)
    return Contents(contents.channels, samples.warnings() + contents.warnings)


def _only_sheet_of_samples(book: Workbook) -> str:
    if len(book.visible) == 1:
        return book.visible[0]
    numeric = {
        name: sum(any(map(is_number, row)) for row in itertools.islice(book.rows(name), HEAD_ROWS))
        for name in book.visible
    }
    enough = min(_FEWEST_ROWS, max(numeric.values(), default=0))
    names = [name for name, rows in numeric.items() if rows >= enough > 0]
    if not names:
        raise InputError("It has no sheet with rows of numbers.")
    if len(names) > 1:
        raise InputError(f"It has samples on the sheets {listing(names)}. Choose one with --sheet.")
    return names[0]
