"""What a time column says: the rate, which samples were lost, and which rows came twice.

Times may be rounded, shared by a packet of samples, or taken from a jittery computer clock.
So a pause counts as a loss only if the rows after it never catch up.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from gateway.files.channel import Channel
from gateway.files.sources import Integers
from scoring.errors import InputError
from scoring.recording import Floats, read_span

_BLOCK_VALUES = 2**21
_BLOCK_ROWS = 2**16
_CATCH_UP_ROWS = 1000
_MOST_LOST_PER_ROW = 20
_USUAL_RATES_HZ = (1000, 2000, 2048, 1024, 1500, 500, 512, 4000, 4096, 250, 256, 200, 10240)


@dataclass(frozen=True)
class Timeline:
    """`runs` place the rows in time, as `Gapped` takes them. Times are in the column's unit."""

    runs: Integers
    span: float
    precision: float
    lost: int
    gaps: int
    repeats: int

    @property
    def samples(self) -> int:
        return int(self.runs[-1, 0] + self.runs[-1, 2])

    def rate_hz(self, seconds_per_unit: float) -> float:
        """The simplest rate that the times allow, given their precision."""
        exact = (self.samples - 1) / (self.span * seconds_per_unit)
        slack = exact * min(self.precision / self.span + 1e-12, 0.01)
        simple = (*_USUAL_RATES_HZ, *(round(exact, digits) for digits in range(7)))
        return float(next((rate for rate in simple if abs(rate - exact) <= slack), exact))

    def warnings(self, column: str) -> list[str]:
        gaps = f"{self.gaps:,} gap{'s' * (self.gaps != 1)}"
        samples = f"{self.lost:,} lost sample{'s' * (self.lost != 1)}"
        lost = f"The {column} column shows {samples} in {gaps}."
        repeats = f"Rows that repeat the row before them were dropped: {self.repeats:,}."
        return [lost] * bool(self.lost) + [repeats] * bool(self.repeats)


def read_timeline(clock: Channel, rows: int, *, wraps: bool = False) -> Timeline:
    """Follow the first `rows` of `clock`. A counter that `wraps` starts again from its lowest."""
    size = min(_BLOCK_ROWS, _BLOCK_VALUES // clock.source.shape[0])
    edges = np.linspace(0, rows - 1, -(-rows // size) + 1).astype(int)
    found_rows, found_advances = [], []
    span = precision = 0.0
    for first, last in itertools.pairwise(edges.tolist()):
        block = read_span(clock.source, first, last + 1)
        steps = _steps(block[clock.row], wraps)
        advances = np.where(_repeated_rows(block, steps), 0, 1)
        kept = np.flatnonzero(advances)
        advances[kept] += _lost_before(steps[kept])
        span += float(steps.sum())
        precision = max(
            precision, float(np.ptp(usual)) if (usual := steps[advances == 1]).size else 0
        )
        odd = np.flatnonzero(advances != 1)
        found_rows.append(first + 1 + odd)
        found_advances.append(advances[odd])
    if not span > 0:
        raise InputError("Its time column never advances.")
    odd_advances = np.concatenate(found_advances)
    lost = int(np.maximum(odd_advances - 1, 0).sum())
    if lost > _MOST_LOST_PER_ROW * rows:
        raise InputError(f"Its time column jumps over {lost:,} samples, but it has {rows:,} rows.")
    runs = _runs(np.concatenate(found_rows), odd_advances, rows)
    gaps, repeats = int(np.sum(odd_advances > 1)), int(np.sum(odd_advances == 0))
    return Timeline(runs, span, precision, lost, gaps, repeats)


def _steps(times: Floats, wraps: bool) -> Floats:
    known = np.flatnonzero(np.abs(times) < 1e30)
    if known.size < 2:
        raise InputError("Its time column is empty where other columns go on.")
    if known.size < times.size:
        times = _filled(times, known)
    steps = np.diff(times)
    if wraps:
        steps[steps < 0] += np.ptp(times) + 1
    if (back := np.flatnonzero(steps < 0)).size:
        before, after = times[back[0]], times[back[0] + 1]
        raise InputError(f"Its time column goes back from {before:.12g} to {after:.12g}.")
    return steps


def _filled(times: Floats, known: Integers) -> Floats:
    """`times` with its empty cells on the line through their neighbours."""
    rows = np.arange(times.size)
    slope = (times[known[-1]] - times[known[0]]) / (known[-1] - known[0])
    beyond = rows - np.clip(rows, known[0], known[-1])
    filled: Floats = np.interp(rows, known, times[known]) + slope * beyond
    return filled


def _repeated_rows(block: Floats, steps: Floats) -> Integers:
    """1 for each row that was saved twice. Under a coarse clock, rows are alike only by chance."""
    repeated = np.zeros(steps.size, dtype=np.int64)
    still = np.flatnonzero(steps == 0)
    before, after = block[:, still], block[:, still + 1]
    same = np.all((before == after) | (np.isnan(before) & np.isnan(after)), axis=0)
    is_coarse = still.size > steps.size / 200 and np.mean(same) < 0.95
    repeated[still[same]] = not is_coarse
    return repeated


def _lost_before(steps: Floats) -> Integers:
    """How many samples were lost within each step."""
    lost = np.zeros(steps.size, dtype=np.int64)
    if not np.any(steps > 0):
        return lost
    times = np.concatenate([[0], np.cumsum(steps)])
    period, longest = _pace(steps, times)
    reach = _CATCH_UP_ROWS
    lateness = times / period - np.arange(times.size)
    since = 0
    for step in np.flatnonzero(steps > longest).tolist():
        before = _floor(lateness[max(since, step - reach) : step + 1])
        longer = np.flatnonzero(steps[step : step + reach] > steps[step])  # judged in its own turn
        after = _floor(lateness[step + 1 : step + 1 + (longer[0] if longer.size else reach)])
        shift = min(after - before, steps[step] / period - 1)
        if shift > max((longest / period - 1) / 2, 0.5):
            lost[step], since = round(min(shift, 1e12)), step + 1
    return lost


def _floor(lateness: Floats) -> float:
    """How late the most punctual rows are, leaving out a stray early one."""
    rank = lateness.size // 20
    return float(np.partition(lateness, rank)[rank])


def _pace(steps: Floats, times: Floats) -> tuple[float, float]:
    """The sampling period, and the longest ordinary step."""
    rough = _period(times, np.arange(times.size))
    middle = float(np.median(steps))
    near = np.abs(steps - middle) < middle / 4
    if np.mean(near) > 0.8 and np.mean(steps < middle / 2) < 0.005 and rough < 1.5 * middle:
        period = float(steps[near].mean())
        return period, 1.5 * period
    ticks = np.flatnonzero(steps > rough / 2)  # where a packet, or a rounded time, ends
    period = _period(times, ticks + 1) if ticks.size > 1 else float(steps.mean())
    return period, max(1.5 * float(np.quantile(steps[ticks], 0.9)), 2.5 * period)


def _period(times: Floats, rows: Integers) -> float:
    """The time from row to row over long strides, of which a gap spoils only a few."""
    stride = max(min(rows.size // 8, _CATCH_UP_ROWS), 1)
    early, late = rows[:-stride], rows[stride:]
    return float(np.median((times[late] - times[early]) / (late - early)))


def _runs(odd_rows: Integers, advances: Integers, rows: int) -> Integers:
    """Runs of rows between those that advance by 0 (a repeat) or by more than 1 (a gap)."""
    origins = np.concatenate([[0], odd_rows + (advances == 0)])
    lengths = np.concatenate([odd_rows, [rows]]) - origins
    lost = np.concatenate([[0], np.maximum(advances - 1, 0)])
    starts = np.cumsum(lost) + np.cumsum(lengths) - lengths
    runs: Integers = np.column_stack([starts, origins, lengths])[lengths > 0]
    return runs
