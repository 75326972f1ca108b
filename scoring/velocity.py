"""Muscle-fibre conduction velocity, from the delay of potentials along a grid's columns.

Double differentials cancel what reaches all electrodes at once. Potentials leave the
innervation zone in both directions, so pairs that lie over it have no single delay: they are
told by their poor likeness or impossible speed, and left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from scoring.examination import Examination
from scoring.filtering import ratio
from scoring.recording import Floats
from scoring.spatial import column_runs
from scoring.spectrum import bins_hz, hann

SPEEDS_M_S = (2.0, 8.0)  # wider than Andreassen and Arendt-Nielsen's 2.6–5.3
LEAST_LIKENESS = 0.7  # assumed: the correlation of two aligned signals that shows travel
DIRECTION_LIKENESS = 0.5  # enough to tell which way they go
FEWEST_PAIRS = 3
_SEGMENT_S = 0.128
_DELAY_STEPS = 801


@dataclass(frozen=True)
class Velocity:
    """The median and the spread over the electrode pairs along which potentials travel.

    `innervation_row` is where they start, counted from 0, if that lies under the grid.
    """

    m_s: float
    sd_m_s: float
    pairs: int
    innervation_row: float | None


def conduction_velocity(examination: Examination) -> Velocity | str:
    """The conduction velocity during the contractions, or the reason that there is none."""
    grid, rate_hz = examination.recording.grid, examination.recording.rate_hz
    if grid is None:
        return "Conduction velocity needs an electrode grid."
    runs = column_runs(grid, examination.usable, 4)
    if len(runs) < FEWEST_PAIRS:
        return "Conduction velocity needs columns of at least four good electrodes in a row."
    likeness = _likeness(examination, np.array(runs), grid.pitch_mm, rate_hz)
    best, strength = likeness.argmax(axis=1), likeness.max(axis=1)
    delay_s, pitch_m = _delays_s(grid.pitch_mm)[best], grid.pitch_mm / 1000
    possible = (np.abs(delay_s) >= pitch_m / SPEEDS_M_S[1]) & (best > 0) & (best < _DELAY_STEPS - 1)
    rows = np.array([grid.positions[run[0]][0] + 1.5 for run in runs])
    directed = possible & (strength >= DIRECTION_LIKENESS)
    zone = _innervation_row(rows[directed], delay_s[directed])
    travels = possible & (strength >= LEAST_LIKENESS)
    if zone is not None:
        travels &= np.abs(rows - zone) >= 1
    if travels.sum() < FEWEST_PAIRS:
        return (
            "No potentials were seen to travel along the grid's columns. Lay the columns along "
            "the muscle's fibres, away from its innervation zone."
        )
    # What does not travel lowers the likeness and raises the speed, so the better half counts.
    ranked = np.flatnonzero(travels)[np.argsort(-strength[travels], kind="stable")]
    speeds = pitch_m / np.abs(delay_s[ranked[: max(ranked.size // 2, FEWEST_PAIRS)]])
    return Velocity(float(np.median(speeds)), float(speeds.std()), speeds.size, zone)


def _likeness(
    examination: Examination, runs: np.ndarray, pitch_mm: float, rate_hz: float
) -> Floats:
    """(runs, delays): how well each run's upper double differential repeats its lower one."""
    length = examination.samples(_SEGMENT_S)
    cross, powers = np.zeros((len(runs), length // 2 + 1), complex), np.zeros((2, len(runs)))
    for span in examination.excerpts(longest_s=2, count=12):
        signal = examination.cleaned(span)
        segments = signal[:, : signal.shape[1] // length * length].reshape(len(signal), -1, length)
        a, b, c, d = np.fft.rfft(segments * hann(length))[runs.T]
        lower, upper = a - 2 * b + c, b - 2 * c + d
        cross += np.vecdot(lower.mT, upper.mT)
        powers += [np.vecdot(side, side).real.sum(axis=1) for side in (lower, upper)]
    aligned = (cross @ _turns(length, rate_hz, pitch_mm)).real
    return ratio(aligned, np.sqrt(powers.prod(axis=0))[:, None])


def _delays_s(pitch_mm: float) -> Floats:
    return np.linspace(-1, 1, _DELAY_STEPS) * pitch_mm / 1000 / SPEEDS_M_S[0]


@lru_cache(maxsize=4)
def _turns(length: int, rate_hz: float, pitch_mm: float) -> NDArray[np.complex128]:
    """(frequencies, delays): what undoes each delay in a segment's transform."""
    cycles = np.outer(bins_hz(length, rate_hz), _delays_s(pitch_mm))
    return np.asarray(np.exp(2j * np.pi * cycles))


def _innervation_row(rows: Floats, delay_s: Floats) -> float | None:
    """The row below which potentials travel down, and above which they travel up."""
    down, up = rows[delay_s < 0], rows[delay_s > 0]
    if not (down.size and up.size) or np.median(down) >= np.median(up):
        return None
    return float(np.percentile(down, 90) + np.percentile(up, 10)) / 2
