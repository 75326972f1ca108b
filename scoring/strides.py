"""Finding gait cycles in one muscle's envelope, however many bursts each holds."""

from itertools import pairwise

import numpy as np

from scoring.filtering import fill_gaps, moving_mean
from scoring.recording import Floats
from scoring.spans import Span

# All assumed.
STRIDE_S = (0.6, 2.5)
LEAST_RHYTHM = 0.25  # the envelope's correlation with itself one stride later
STRIDE_TOLERANCE = 0.25
_SMOOTHING_S = 0.1


def find_strides(envelope: Floats, onsets: list[int], frame_hz: float) -> list[Span]:
    """Cycles in frames, each from the same moment of the muscle's pattern to the next.

    `onsets` are the frames at which its bursts begin. Cycles that hold a gap are left out.
    """
    smooth = moving_mean(fill_gaps(envelope), _SMOOTHING_S * frame_hz)
    wave = np.sqrt(np.maximum(smooth, 0))
    period = _period(wave - wave.mean(), frame_hz)
    starts = [onset for onset in onsets if period and onset + period <= wave.size]
    if not period or not starts:
        return []
    pattern = _typical_cycle(np.array([wave[start : start + period] for start in starts]))
    match = np.correlate(np.pad(wave, (0, period // 2), "median"), pattern - pattern.mean())
    cycles = (Span(*edges) for edges in pairwise(_peaks(match, period)))
    return [
        cycle
        for cycle in cycles
        if abs(cycle.samples / period - 1) <= STRIDE_TOLERANCE
        and not np.isnan(envelope[cycle.start : cycle.stop]).any()
    ]


def _period(wave: Floats, frame_hz: float) -> int | None:
    """The shortest lag at which the wave repeats nearly as well as at any."""
    shortest, longest = (round(seconds * frame_hz) for seconds in STRIDE_S)
    lags = np.arange(shortest, min(longest, wave.size // 2))
    likeness = np.array([wave[lag:] @ wave[:-lag] for lag in lags])
    inner = likeness[1:-1]
    peaks = np.flatnonzero((inner > likeness[:-2]) & (inner >= likeness[2:])) + 1
    if not peaks.size or likeness[peaks].max() < LEAST_RHYTHM * (wave @ wave):
        return None
    return int(lags[peaks[np.argmax(likeness[peaks] >= 0.8 * likeness[peaks].max())]])


def _typical_cycle(cycles: Floats) -> Floats:
    """The mean of the cycles that are most like the commonest one."""
    few = cycles[:: max(len(cycles) // 100, 1)]
    centred = few - few.mean(axis=1, keepdims=True)
    shapes = centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-300)
    alike = shapes @ shapes.T > 0.7
    commonest = np.argmax(alike.sum(axis=1))
    return np.asarray(few[alike[commonest] | (np.arange(len(few)) == commonest)].mean(axis=0))


def _peaks(match: Floats, period: int) -> list[int]:
    """The strong peaks of `match`, no two within most of a period."""
    inner = match[1:-1]
    peaks = np.flatnonzero((inner > match[:-2]) & (inner >= match[2:]) & (inner > 0)) + 1
    taken, kept = np.zeros(match.size, dtype=bool), []
    reach = round((1 - STRIDE_TOLERANCE) * period)
    for peak in peaks[np.argsort(-match[peaks], kind="stable")].tolist():
        if not taken[peak]:
            kept.append(peak)
            taken[max(peak - reach, 0) : peak + reach] = True
    strong = np.percentile(match[kept], 75) / 3 if kept else 0
    return sorted(peak for peak in kept if match[peak] >= strong)
