"""A NumPy array of numbers, whose longer side is time. Pickled objects are never loaded."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gateway.files import limits
from gateway.files.arrays import check_array
from gateway.files.channel import Contents, Heading, channels_of
from gateway.files.clocks import clocked
from gateway.files.labels import parse_label
from gateway.files.libraries import reading_as
from gateway.files.options import Request
from gateway.files.sources import OpenFile, Records, RecordSource, as_floats
from scoring.errors import InputError
from scoring.recording import Floats, Signal


def load(request: Request) -> Contents:
    shape, by_column, dtype, offset = _header(request)
    fields = [dtype[name] for name in dtype.names or ()] or [dtype]
    if any(field.kind not in "iuf" for field in fields):
        raise InputError(f"Its array holds {dtype} values, not real numbers.")
    sides = check_array((*shape, len(fields)))
    count, samples = min(sides), max(sides)
    limits.check_columns(count)
    file = OpenFile(request.path)
    if count == 1 or dtype.names or (sides[0] == samples) != by_column:
        width = dtype.itemsize * count // len(fields)
        records = Records(file, offset, width)
        shape = (count, min(samples, records.count))
        source: Signal = RecordSource(records, 1, shape, partial(_decode, dtype))
    else:
        source = _Rows(Records(file, offset, dtype.itemsize), dtype, (count, samples))
    headings = [parse_label(name) for name in dtype.names or ()] or [Heading()] * count
    contents = clocked(channels_of(headings, source), request.options)
    if source.shape[1] < samples:
        contents.warnings.append(f"The file is cut short at sample {source.shape[1]:,}.")
    return contents


def _header(request: Request) -> tuple[tuple[int, ...], bool, np.dtype[Any], int]:
    with request.path.open("rb") as file, reading_as("a NumPy array"):
        major, _ = np.lib.format.read_magic(file)
        npy = np.lib.format
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        return *read(file), file.tell()


def _decode(dtype: np.dtype[Any], records: NDArray[np.uint8]) -> Floats:
    values = records.view(dtype)
    if dtype.names:
        return np.array([as_floats(values[name][:, 0]) for name in dtype.names])
    return as_floats(values).T


class _Rows:
    """An array stored one whole channel after another."""

    def __init__(self, values: Records, dtype: np.dtype[Any], shape: tuple[int, int]) -> None:
        if values.count < shape[0] * shape[1]:
            raise InputError("It is cut short, and its last channels are missing.")
        self._values, self._dtype, self.shape = values, dtype, shape

    def read(self, start: int, stop: int) -> Floats:
        firsts = range(0, self.shape[0] * self.shape[1], self.shape[1])
        rows = [self._values.read(first + start, first + stop) for first in firsts]
        return np.vstack([_decode(self._dtype, row) for row in rows])
