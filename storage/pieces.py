"""Where a probe's frames are kept while their recording is open."""

import os
import tempfile
import weakref
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scoring.recording import Floats
from storage.events.recordings import SamplesReceived, StreamEnded, StreamStarted


class Piece(NamedTuple):
    """Where the samples of one frame belong, and where they are kept."""

    first_sample: int
    samples: int
    rows: int
    dtype: str
    file_offset: int


class PayloadFile:
    """Frame payloads in a nameless temporary file, which any thread may read."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.size = 0
        weakref.finalize(self, self._file.close)

    def __reduce__(self) -> tuple[type["PayloadFile"], tuple[()], bytes]:
        """A scoring process gets a copy."""
        return PayloadFile, (), os.pread(self._file.fileno(), self.size, 0)

    def __setstate__(self, payloads: bytes) -> None:
        self._append(payloads)

    def _append(self, data: bytes) -> None:
        written = 0
        while written < len(data):
            written += os.pwrite(self._file.fileno(), data[written:], self.size + written)
        self.size += written

    def add(self, frame: SamplesReceived) -> Piece:
        stored, offset = frame.stored(), self.size
        self._append(frame.payload)
        return Piece(frame.first_sample, stored.shape[1], frame.rows, stored.dtype.str, offset)

    def read(self, piece: Piece) -> Floats:
        size = piece.samples * piece.rows * np.dtype(piece.dtype).itemsize
        data = os.pread(self._file.fileno(), size, piece.file_offset)
        return np.frombuffer(data, piece.dtype).reshape(-1, piece.rows).T.astype(np.float64)


@dataclass
class Stream:
    """What one probe has sent. `pieces` is keyed by sequence number."""

    start: StreamStarted | None = None
    end: StreamEnded | None = None
    pieces: dict[int, Piece] = field(default_factory=dict)

    @property
    def whole(self) -> bool:
        return bool(self.start and self.end and len(self.pieces) >= self.end.sequence - 1)
