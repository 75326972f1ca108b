"""Where a probe's frames are kept while their recording is open."""

import os
import struct
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from storage.events.recordings import SamplesReceived, StreamEnded, StreamStarted

WAITING_BYTES = 64 * 1024
_PACKED = struct.Struct("<qII3sQ")  # the fields of a `Piece`


class Piece(NamedTuple):
    """Where the samples of one frame belong, and where they are kept."""

    first_sample: int
    samples: int
    rows: int
    dtype: str
    file_offset: int


class PayloadFile:
    """Frame payloads in a nameless temporary file, which any thread may read.

    The newest wait in memory, by their offsets, and are written together.
    """

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._waiting: dict[int, bytes] = {}
        self.size = self._written = 0
        weakref.finalize(self, self._file.close)

    def __reduce__(self) -> tuple[type["PayloadFile"], tuple[()], list[bytes]]:
        """A scoring process gets a copy."""
        written = os.pread(self._file.fileno(), self._written, 0)
        return PayloadFile, (), [written, *self._waiting.values()]

    def __setstate__(self, payloads: list[bytes]) -> None:
        self._write(b"".join(payloads))
        self.size = self._written

    def _write(self, data: bytes) -> None:
        done = 0
        while done < len(data):
            done += os.pwrite(self._file.fileno(), data[done:], self._written + done)
        self._written += done

    def add(self, frame: SamplesReceived) -> Piece:
        stored, offset = frame.stored(), self.size
        if offset - self._written >= WAITING_BYTES:
            self._write(b"".join(self._waiting.values()))
            self._waiting = {}
        self._waiting[offset] = frame.payload
        self.size += len(frame.payload)
        return Piece(frame.first_sample, stored.shape[1], frame.rows, stored.dtype.str, offset)

    def read(self, piece: Piece) -> NDArray[Any]:
        size = piece.samples * piece.rows * np.dtype(piece.dtype).itemsize
        waiting = self._waiting.get(piece.file_offset)
        data = waiting[:size] if waiting else os.pread(self._file.fileno(), size, piece.file_offset)
        return np.frombuffer(data, piece.dtype).reshape(-1, piece.rows).T


class Pieces(Mapping[int, Piece]):
    """Pieces by sequence number. Those that follow on from 1 are packed, at 27 bytes each.

    As objects, the pieces of long recordings would fill memory and stall the garbage collector.
    """

    def __init__(self) -> None:
        self._packed = bytearray()
        self._ahead: dict[int, Piece] = {}

    def add(self, sequence: int, piece: Piece) -> None:
        self._ahead[sequence] = piece
        while following := self._ahead.get(self._in_order + 1):
            first_sample, samples, rows, dtype, offset = following
            self._packed += _PACKED.pack(first_sample, samples, rows, dtype.encode(), offset)
            del self._ahead[self._in_order]

    @property
    def _in_order(self) -> int:
        return len(self._packed) // _PACKED.size

    def __contains__(self, sequence: object) -> bool:
        return sequence in range(1, self._in_order + 1) or sequence in self._ahead

    def __getitem__(self, sequence: int) -> Piece:
        if not 1 <= sequence <= self._in_order:
            return self._ahead[sequence]
        at = (sequence - 1) * _PACKED.size
        first_sample, samples, rows, dtype, offset = _PACKED.unpack_from(self._packed, at)
        return Piece(first_sample, samples, rows, dtype.decode(), offset)

    def __iter__(self) -> Iterator[int]:
        return chain(range(1, self._in_order + 1), self._ahead)

    def __len__(self) -> int:
        return self._in_order + len(self._ahead)


@dataclass
class Stream:
    """What one probe has sent."""

    start: StreamStarted | None = None
    end: StreamEnded | None = None
    pieces: Pieces = field(default_factory=Pieces)

    @property
    def whole(self) -> bool:
        return bool(self.start and self.end and len(self.pieces) >= self.end.sequence - 1)
