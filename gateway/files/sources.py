"""Samples that stay in their file until a span of them is read."""

import threading
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scoring.errors import InputError
from scoring.recording import Floats, Signal, read_span

Integers = NDArray[np.int64]


class OpenFile:
    """A file that stays readable while a source needs it, even after it has been deleted."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("rb")
        self._lock = threading.Lock()
        self.size = path.stat().st_size
        weakref.finalize(self, self._file.close)

    def read(self, offset: int, count: int) -> bytes:
        if offset < 0 or count < 0 or offset + count > self.size:
            raise InputError("It is cut short, or its header is damaged.")
        with self._lock:
            self._file.seek(offset)
            data = self._file.read(count)
        if len(data) != count:
            raise InputError("The file was shortened while it was being read.")
        return data


@dataclass(frozen=True)
class Records:
    """Data records of equal size that follow one another from byte `offset`."""

    file: OpenFile
    offset: int
    record_bytes: int
    last_may_be_short: bool = False

    @property
    def count(self) -> int:
        return max(self.file.size - self.offset, 0) // self.record_bytes

    def read(self, first: int, last: int) -> NDArray[np.uint8]:
        """Records `first` up to `last`, as (records, bytes)."""
        size = self.record_bytes
        offset, count = self.offset + first * size, (last - first) * size
        stored = min(count, self.file.size - offset) if self.last_may_be_short else count
        data = self.file.read(offset, stored).ljust(count, b"\0")
        return np.frombuffer(data, np.uint8).reshape(-1, size)


@dataclass(frozen=True)
class RecordSource:
    """Samples in `records`, which `decode` turns from (records, bytes) to (channels, samples)."""

    records: Records
    per_record: int
    shape: tuple[int, int]
    decode: Callable[[NDArray[np.uint8]], Floats]

    def read(self, start: int, stop: int) -> Floats:
        if stop <= start:
            return np.empty((self.shape[0], 0))
        first, skip = divmod(start, self.per_record)
        values = self.decode(self.records.read(first, -(-stop // self.per_record)))
        return values[:, skip : skip + stop - start]


class Gapped:
    """`source` spread out in time. What no run covers is lost, and reads as NaN.

    Each run is (first sample here, first sample in `source`, length), in rising order.
    """

    def __init__(self, source: Signal, runs: Sequence[Sequence[int]] | Integers) -> None:
        self._source = source
        self._starts, self._origins, self._lengths = np.array(runs, dtype=np.int64).T
        self.shape = int(source.shape[0]), int(self._starts[-1] + self._lengths[-1])

    def read(self, start: int, stop: int) -> Floats:
        wanted = np.arange(start, stop)
        run = np.maximum(np.searchsorted(self._starts, wanted, side="right") - 1, 0)
        within = wanted - self._starts[run]
        present = (within >= 0) & (within < self._lengths[run])
        origins = (self._origins[run] + within)[present]
        if origins.size == 0:
            return np.full((self.shape[0], wanted.size), np.nan)
        span = read_span(self._source, int(origins[0]), int(origins[-1]) + 1)
        if span.shape[1] == origins.size == wanted.size:
            return span
        values = np.full((self.shape[0], wanted.size), np.nan)
        values[:, present] = span[:, origins - origins[0]]
        return values


def as_floats(values: NDArray[np.generic]) -> Floats:
    """`values` as float64. Damaged bytes may spell a signalling NaN, which is just lost."""
    with np.errstate(invalid="ignore"):
        floats = values.astype(np.float64)
        floats[~np.isfinite(floats)] = np.nan
    return floats
