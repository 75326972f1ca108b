"""Samples kept in a temporary file, so that a long recording needs little memory."""

import tempfile
import threading
import weakref

import numpy as np

from scoring.recording import Floats

IN_MEMORY_BYTES = 16 * 2**20
_FILL_SAMPLES = 16_384


class SampleSpool:
    """A `SampleSource` that is written in any order. What was never written reads as NaN."""

    def __init__(self, channels: int) -> None:
        self._channels = channels
        self._samples = 0
        self._lock = threading.Lock()
        self._file = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    @property
    def shape(self) -> tuple[int, int]:
        return self._channels, self._samples

    def append(self, block: Floats) -> None:
        """Write `block`, (channels, samples), after the last sample."""
        self.write(self._samples, block)

    def write(self, start: int, block: Floats) -> None:
        """Write `block`, (channels, samples), from sample `start` on."""
        self.extend_to(start)
        with self._lock:
            self._put(start, block)

    def extend_to(self, samples: int) -> None:
        """Lengthen the spool to `samples` with NaN."""
        with self._lock:
            while (missing := min(samples - self._samples, _FILL_SAMPLES)) > 0:
                self._put(self._samples, np.full((self._channels, missing), np.nan))

    def read(self, start: int, stop: int) -> Floats:
        count = max(min(stop, self._samples) - start, 0)
        with self._lock:
            self._file.seek(start * self._channels * 8)
            data = self._file.read(count * self._channels * 8)
        return np.frombuffer(data).reshape(count, self._channels).T.copy()

    def __array__(self, dtype: object = None, copy: bool | None = None) -> Floats:
        return self.read(0, self._samples)

    def _put(self, start: int, block: Floats) -> None:
        if block.shape[0] != self._channels:
            raise ValueError(f"block has {block.shape[0]} channels, the spool {self._channels}")
        self._file.seek(start * self._channels * 8)
        self._file.write(np.asarray(block, dtype=np.float64).T.tobytes())
        self._samples = max(self._samples, start + block.shape[1])
