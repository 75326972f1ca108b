"""Finding contractions in an envelope.

The slow envelope is cut into humps at its deep valleys, which also parts repetitions that have
no rest between them. Each hump then starts and ends where the 50 ms envelope leaves the level
of the valley on that side, so the threshold follows both the noise and the activity.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from scoring.filtering import fill_gaps, moving_mean
from scoring.humps import CLEAR_OF_REST, find_tops, lowest_plateau
from scoring.protocols import Protocol
from scoring.recording import Floats
from scoring.spans import Span, runs

# Assumed, and checked on public recordings and against the twin.
ABOVE_NOISE = 0.4  # the threshold's least distance from the floor, as a share of the floor
ABOVE_FLOOR = 0.04  # and as a share of the hump's height
QUIET_S = 0.08  # how long the envelope stays under the threshold beyond an edge
LONG_GAP_S = 1.0
_STEP_S = 4.0  # a contraction begins or ends within this time


@dataclass(frozen=True)
class Rules:
    """How one protocol's contractions look.

    Attributes:
        smoothing_s: of the slow envelope.
        valley: two humps are apart if the dip between falls to this share of the lower one.
        pause_s: contractions closer than this are one.
        shortest_s: 250 ms in Imrani 2021; bursts in gait are shorter.
    """

    smoothing_s: float = 0.25
    valley: float = 0.25
    pause_s: float = 0.0
    shortest_s: float = 0.25


RULES: dict[Protocol, Rules] = {
    "sit-to-stand": Rules(pause_s=0.15),
    "cyclic": Rules(),
    "sustained": Rules(smoothing_s=0.5, valley=0.12, pause_s=0.3),
    "walking": Rules(smoothing_s=0.1, shortest_s=0.1),
}


@dataclass(frozen=True)
class Burst(Span):
    """One contraction, with the envelope's level at its top and on either side.

    It is not `whole` if the recording's start or end, or a gap, hides part of it.
    """

    top: float
    floor_before: float
    floor_after: float
    whole: bool = True


def threshold(floor: float, top: float) -> float:
    """The level at which a contraction that reaches `top` leaves `floor`."""
    return floor + min(max(ABOVE_NOISE * floor, ABOVE_FLOOR * (top - floor)), (top - floor) / 2)


def reach(envelope: Floats, level: float, quiet: int) -> int:
    """How many frames from its start `envelope` lasts, until `quiet` in a row are under `level`."""
    lulls = runs(envelope <= level)
    ends = (lull.start for lull in lulls if lull.samples >= quiet or lull.stop == envelope.size)
    return next(ends, envelope.size)


def find_bursts(envelope: Floats, frame_hz: float, protocol: Protocol) -> list[Burst]:
    """The contractions of a one-dimensional envelope, in frames. NaN marks a gap.

    An envelope that never falls to a rest is one contraction from end to end.
    """
    rules, lost = RULES[protocol], np.isnan(envelope)
    if not np.any(envelope > 0):
        return []
    fast = fill_gaps(envelope)
    slow = moving_mean(fast, rules.smoothing_s * frame_hz)
    rest = lowest_plateau(slow[~lost])
    if protocol != "sustained":
        for gap in runs(lost):
            if gap.samples > LONG_GAP_S * frame_hz:
                fast[gap.start : gap.stop] = slow[gap.start : gap.stop] = rest
    tops = find_tops(slow, rest, rules.valley)
    if not tops or (protocol == "sustained" and _only_drifts(fast, frame_hz)):
        return [Burst(0, fast.size, float(slow.max()), rest, rest, whole=False)]
    landscape = _Landscape(fast, slow, rest, rules.valley, max(round(QUIET_S * frame_hz), 2))
    bursts = _joined(landscape.bursts(tops), rules.pause_s * frame_hz)
    marked = [
        replace(burst, whole=_is_whole(burst, envelope))
        for burst in bursts
        if _lasts(burst, fast, rules.shortest_s * frame_hz)
    ]
    return _across_gaps(marked)


def _only_drifts(envelope: Floats, frame_hz: float) -> bool:
    """Whether a long envelope never steps up or down: a tiring hold, recorded without its rest."""
    lag = round(_STEP_S * frame_hz)
    if envelope.size < 5 * lag:
        return False
    level = moving_mean(envelope, lag / 3)
    early, late = level[:-lag], level[lag:]
    return bool(np.all(np.maximum(early, late) < CLEAR_OF_REST * np.minimum(early, late)))


@dataclass(frozen=True)
class _Landscape:
    fast: Floats
    slow: Floats
    rest: float
    valley: float
    quiet: int

    def bursts(self, tops: list[int]) -> list[Burst]:
        sides = list(pairwise([0, *tops, self.slow.size - 1]))
        bottoms = [left + int(np.argmin(self.slow[left : right + 1])) for left, right in sides]
        floors = [lowest_plateau(self.slow[left : right + 1]) for left, right in sides]
        bottoms[0], bottoms[-1] = 0, self.slow.size
        bursts = []
        for top, (left, right), (before, after) in zip(
            tops, pairwise(bottoms), pairwise(floors), strict=True
        ):
            start = top - self._extent(np.arange(top, left - 1, -1), before) + 1
            stop = top + self._extent(np.arange(top, right), after)
            bursts.append(Burst(start, stop, float(self.slow[top]), before, after))
        return bursts

    def _extent(self, outward: np.ndarray, floor: float) -> int:
        """How many of the frames that lead `outward` from a top belong to its contraction."""
        slow, fast = self.slow[outward], self.fast[outward]
        top = float(slow[0])
        foot = self.rest + self.valley * (top - self.rest)
        if slow.min() > foot:
            return int(outward.size)
        body = int(np.argmax(slow <= foot))
        body = int(np.flatnonzero(np.append(True, fast[1:body] > foot))[-1])
        return body + reach(fast[body:], threshold(min(floor, foot), top), self.quiet)


def _joined(bursts: list[Burst], pause: float) -> list[Burst]:
    joined: list[Burst] = []
    for burst in bursts:
        if joined and burst.start - joined[-1].stop < pause:
            burst = _union(joined.pop(), burst)
        joined.append(burst)
    return joined


def _across_gaps(bursts: list[Burst]) -> list[Burst]:
    """Join the two ends that a long gap left of one contraction, if together they fit the rest."""
    longest = max((burst.samples for burst in bursts if burst.whole), default=0)
    joined: list[Burst] = []
    for burst in bursts:
        both_cut = joined and not (joined[-1].whole or burst.whole)
        if both_cut and burst.stop - joined[-1].start <= 1.25 * longest:
            burst = _union(joined.pop(), burst)
        joined.append(burst)
    return joined


def _union(first: Burst, last: Burst) -> Burst:
    return replace(
        first, stop=last.stop, top=max(first.top, last.top), floor_after=last.floor_after
    )


def _lasts(burst: Burst, fast: Floats, shortest: float) -> bool:
    """A knock or a heartbeat rings on above the threshold, but its bulk is brief."""
    inside = fast[burst.start : burst.stop]
    return burst.samples >= shortest and np.sum(inside > 0.2 * inside.max()) >= 0.7 * shortest


def _is_whole(burst: Burst, envelope: Floats) -> bool:
    if burst.start == 0 or burst.stop == envelope.size:
        return False
    lost = np.isnan(envelope[max(burst.start - 3, 0) : burst.stop + 3])
    return not (lost[:6].any() or lost[-6:].any() or lost.mean() > 0.25)
