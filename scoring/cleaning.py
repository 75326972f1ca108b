"""Band-pass, mains removal and the repair of bad grid channels, a block at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from scoring.artefacts import frozen, jolts
from scoring.blocks import Blocks
from scoring.filtering import EMG_BAND_HZ, Band, band_at, band_pass, mean_present
from scoring.grid import Grid
from scoring.mains import remove_mains
from scoring.recording import Floats, Recording
from scoring.spans import Span

CACHE_BYTES = 48 * 2**20


def repair(signal: Floats, grid: Grid, bad: Sequence[int]) -> Floats:
    """Give each `bad` channel, and each lost sample, the mean of its sound neighbours.

    Where no neighbour is sound the result is NaN.
    """
    repaired = signal.copy()
    repaired[list(bad)] = np.nan
    for channel in np.flatnonzero(np.isnan(repaired).any(axis=1)).tolist():
        near = signal[[other for other in grid.neighbours(channel) if other not in bad]]
        repaired[channel] = np.where(
            np.isnan(repaired[channel]), mean_present(near), repaired[channel]
        )
    return repaired


@dataclass(frozen=True, eq=False)
class Cleaner:
    """The cleaned signal of a recording, made on demand. It is a `SampleSource`.

    Attributes:
        bad: channels that a grid replaces by their neighbours.
        stalling: channels on which a frozen value is a drop-out, and counts as lost.
        jolt_limits: for each channel, the size beyond which a brief excursion counts as lost.
        unfiltered: channels that pass as they are, since they are rectified already.
        band_passed: blocks that were band-passed already, by index. Each is used up when read.
    """

    recording: Recording
    mains_hz: float | None = None
    bad: tuple[int, ...] = ()
    stalling: tuple[int, ...] = ()
    jolt_limits: Floats | None = None
    unfiltered: tuple[int, ...] = ()
    band_hz: Band = EMG_BAND_HZ
    band_passed: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)
    _cache: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def shape(self) -> tuple[int, int]:
        return self.recording.channels, self.recording.samples

    @property
    def blocks(self) -> Blocks:
        return Blocks(self.recording.samples, self.recording.rate_hz)

    def read(self, start: int, stop: int) -> Floats:
        """Cleaned samples `start` to `stop`, as (channels, samples). A lost sample is NaN."""
        span, length = Span(max(start, 0), min(stop, self.shape[1])), self.blocks.length
        parts = [
            self._block(index)[:, max(span.start - index * length, 0) : span.stop - index * length]
            for index in range(span.start // length, -(-span.stop // length))
        ]
        return np.hstack(parts) if parts else np.empty((self.shape[0], 0))

    def _block(self, index: int) -> Floats:
        block = self._cache.pop(index) if index in self._cache else self._clean(index)
        self._cache[index] = block
        if len(self._cache) > max(CACHE_BYTES // (8 * self.shape[0] * self.blocks.length), 3):
            del self._cache[next(iter(self._cache))]
        return block

    def _clean(self, index: int) -> Floats:
        rate_hz, grid = self.recording.rate_hz, self.recording.grid
        raw, core = self.blocks.read(self.recording.emg, index)
        if self.stalling:
            raw, stalling = raw.copy(), list(self.stalling)
            raw[stalling] = np.where(frozen(raw[stalling], rate_hz), np.nan, raw[stalling])
        if self.jolt_limits is not None and np.isfinite(self.jolt_limits).any():
            raw = np.where(jolts(band_pass(raw, rate_hz), self.jolt_limits, rate_hz), np.nan, raw)
        block = self.band_passed.pop(index, None)
        # It was made from the same samples unless others counted as lost then.
        if block is None or not np.array_equal(np.isnan(block), np.isnan(raw)):
            block = band_pass(raw, rate_hz, band_at(rate_hz, self.band_hz))
        if self.mains_hz:
            block = remove_mains(block, rate_hz, self.mains_hz, alike=grid is not None)
        block[list(self.unfiltered)] = raw[list(self.unfiltered)]
        return repair(block[:, core], grid, self.bad) if grid else block[:, core].copy()
