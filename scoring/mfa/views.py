"""The rises as a model sees them: at one sampling rate, through a few spatial filters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoring.examination import Examination
from scoring.filtering import fast_length, zero_gaps, zero_padded_rfft
from scoring.recording import Floats
from scoring.spans import Mask, Span

RATE_HZ = 1000.0
TOP_SHARE = 0.35  # of the sampling rate; above it, amplifiers' own filters differ too much
# Assumed:
MOST_RISES = 10
RISE_S = (0.4, 10.0)
MOST_LOST_SHARE = 0.2
_MARGIN_S = 0.1


@dataclass(frozen=True, eq=False)
class View:
    """Signals at `RATE_HZ` that hold nothing above `top_hz`, each (columns, rows, samples).

    A faulty electrode is NaN throughout, and so is a lost sample. A bipolar probe is 1 × 1.
    """

    rises: list[Floats]
    rest: Floats | None
    top_hz: float

    def differenced(self, *, along: int = 0, across: int = 0) -> "View":
        """Differences between neighbours, taken so many times along and across the fibres."""

        def filtered(signal: Floats) -> Floats:
            return np.diff(np.diff(signal, along, axis=1), across, axis=0)

        rest = None if self.rest is None else filtered(self.rest)
        return View([filtered(rise) for rise in self.rises], rest, self.top_hz)

    @cached_property
    def sound(self) -> Mask:
        """Which of (columns, rows) hold a signal."""
        return np.asarray(np.all([~np.isnan(rise).all(axis=-1) for rise in self.rises], axis=0))

    def channels(self, signal: Floats) -> Floats:
        """The sound channels of `signal` as (channels, samples), with its gaps left out."""
        rows = signal[self.sound]
        gaps = np.isnan(rows).any(axis=0)
        return rows.compress(~gaps, axis=1) if gaps.any() else rows

    @cached_property
    def sound_rises(self) -> list[Floats]:
        """The `channels` of each rise."""
        return [self.channels(rise) for rise in self.rises]


def whole_rises(examination: Examination, channel: int | None) -> list[Span]:
    """The first rises that were recorded from start to end, with few samples lost."""
    rate_hz, rises = examination.recording.rate_hz, []
    rows = examination.usable if channel is None else [channel]
    for burst in examination.contractions:
        if burst.whole and RISE_S[0] <= burst.samples / rate_hz <= RISE_S[1]:
            span = Span(burst.start, burst.stop)
            if _lost(examination, span)[rows].any(axis=0).mean() <= MOST_LOST_SHARE:
                rises.append(span)
        if len(rises) == MOST_RISES:
            break
    return rises


def view_of(
    examination: Examination, rises: list[Span], channel: int | None, rate_hz: float
) -> View:
    """One bipolar `channel`, or the grid if None, as if it had been recorded at `rate_hz`."""
    top_hz = TOP_SHARE * rate_hz

    def laid_out(span: Span) -> Floats:
        signal = _resampled(examination, span, top_hz)
        grid = examination.recording.grid
        if grid is None or channel is not None:
            return signal[[channel or 0], None]
        image = np.full((grid.columns, grid.rows, signal.shape[1]), np.nan, signal.dtype)
        for electrode in examination.usable:
            row, column = grid.positions[electrode]
            image[column, row] = signal[electrode]
        return image

    rest = laid_out(examination.rest) if examination.rest else None
    return View([laid_out(rise) for rise in rises], rest, top_hz)


def _resampled(examination: Examination, span: Span, top_hz: float) -> Floats:
    """The cleaned `span` at `RATE_HZ`, without what lies above `top_hz`."""
    recording, margin = examination.recording, examination.samples(_MARGIN_S)
    start = max(span.start - margin, 0)
    cleaned = examination.cleaner.read(start, span.stop + margin)
    length = fast_length(cleaned.shape[1])
    new_length = round(length * RATE_HZ / recording.rate_hz)
    hz = np.fft.rfftfreq(length, 1 / recording.rate_hz)
    gain = np.clip(1 + 10 * (1 - hz / top_hz), 0, 1) * new_length / length
    transform = zero_padded_rfft(zero_gaps(cleaned), length)
    transform *= gain

    step = length / new_length
    first, stop = round((span.start - start) / step), int((span.stop - start) / step)
    signal = np.fft.irfft(transform, new_length)[:, first:stop]
    lost = _lost(examination, Span(start, span.stop))
    if lost.any():
        signal[lost.take((np.arange(first, stop) * step).astype(int), axis=1)] = np.nan
    return signal


def _lost(examination: Examination, span: Span) -> Mask:
    """Samples that never came or that stalled, even where neighbours could stand in."""
    raw = examination.recording.read(span.start, span.stop)
    return ~np.isfinite(raw) | np.isnan(examination.cleaner.read(span.start, span.stop))
