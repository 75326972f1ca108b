"""CSV, TSV and other text, read a block of lines at a time."""

import io
import itertools
import os
import re
from collections.abc import Iterator

import numpy as np

from gateway.files.channel import Contents, channels_of
from gateway.files.clocks import clocked
from gateway.files.decoding import open_text
from gateway.files.options import Request
from gateway.files.tabular.delimiters import SPACES, find_delimiter, split_line
from gateway.files.tabular.layout import HEAD_ROWS, Layout, find_layout
from gateway.files.tabular.notes import described_headings
from gateway.files.tabular.samples import SampleRows
from scoring.errors import InputError
from scoring.recording import Floats

_BLOCK_CHARACTERS = 2**20
_MOST_HEAD_BLOCKS = 8


def load(request: Request) -> Contents:
    size = request.path.stat().st_size
    with open_text(request.path) as file:
        blocks = _blocks(file)
        head = _head(blocks)
        sample = [line[:2000] for line in head[:HEAD_ROWS] if line.strip(" \t\n,;")]
        delimiter = find_delimiter(sample[len(sample) // 2 :][-60:])
        layout = find_layout([split_line(line, delimiter) for line in head[:HEAD_ROWS]])
        headings = described_headings(layout, delimiter)
        lines = _Lines(layout, delimiter)
        lines.add(head[layout.first_row :])
        for block in blocks:
            lines.add(block)
            request.progress(os.lseek(file.fileno(), 0, os.SEEK_CUR) / size)
    contents = clocked(channels_of(headings, lines.rows.spool), request.options)
    return Contents(contents.channels, lines.warnings() + contents.warnings)


def _blocks(file: io.TextIOWrapper) -> Iterator[list[str]]:
    while text := file.read(_BLOCK_CHARACTERS):
        rest = file.readline(_BLOCK_CHARACTERS)
        if len(rest) == _BLOCK_CHARACTERS:
            raise InputError(
                "It has a line of over a million characters. "
                "Save one column for each channel and one row for each sample."
            )
        yield io.StringIO(text + rest).readlines()


def _head(blocks: Iterator[list[str]]) -> list[str]:
    head: list[str] = []
    for block in itertools.islice(blocks, _MOST_HEAD_BLOCKS):
        head += block
        if len(head) >= HEAD_ROWS:
            break
    return head


class _Lines:
    """Feeds lines to `SampleRows`: whole blocks where NumPy can parse them, else cell by cell."""

    def __init__(self, layout: Layout, delimiter: str) -> None:
        self.rows = SampleRows(layout, "Line")
        self._layout = layout
        self._delimiter = delimiter
        self._number = layout.first_row + 1
        self._cut_short = False

    def add(self, lines: list[str]) -> None:
        if self.rows.finished:
            return
        if len(lines) > 1 and self._is_cut(lines[-1], lines[-2]):
            lines, self._cut_short = lines[:-1], True
        if (block := self._parse_at_once(lines)) is not None:
            self.rows.add_numbers(block)
        else:
            split = (split_line(line, self._delimiter) for line in lines)
            self.rows.add_rows(enumerate(split, self._number))
        self._number += len(lines)

    def warnings(self) -> list[str]:
        cut = "The file is cut short: its last, incomplete line was left out."
        return self.rows.warnings() + [cut] * self._cut_short

    def _is_cut(self, line: str, previous: str) -> bool:
        if line.endswith("\n") or not re.match(r"\W*\d", line):
            return False
        last, before = (split_line(text.rstrip(), self._delimiter) for text in (line, previous))
        return len(last) < len(before) or (bool(before[-1]) and last[-1] in ("", "-"))

    def _parse_at_once(self, lines: list[str]) -> Floats | None:
        layout, delimiter = self._layout, self._delimiter
        text = "".join(lines)
        if layout.clocks or layout.mark == "either" or not text.strip():
            return None
        if layout.mark == ",":
            if "." in text or delimiter == ",":
                return None
            text = text.replace(",", ".")
        if delimiter != SPACES:
            if text.count(delimiter) != (layout.width - 1) * len(lines):
                return None
            text = _with_empty_cells_marked(text, delimiter)
        try:
            block = np.loadtxt(
                io.StringIO(text),
                delimiter=None if delimiter == SPACES else delimiter,
                usecols=None if delimiter == SPACES else layout.columns,
                comments=None,
                quotechar='"',
                ndmin=2,
            )
        except ValueError:
            return None
        has_empty_rows = np.isnan(block).all(axis=1).any()
        return None if has_empty_rows or block.shape[1] != len(layout.columns) else block


def _with_empty_cells_marked(text: str, delimiter: str) -> str:
    for _ in range(2):
        text = text.replace(delimiter * 2, f"{delimiter}nan{delimiter}")
    return text.replace(f"{delimiter}\n", f"{delimiter}nan\n")
