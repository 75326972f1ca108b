"""Cutting a slow envelope into humps, one for each contraction."""

from itertools import pairwise

import numpy as np

from scoring.recording import Floats

# Assumed, and checked on public recordings and against the twin.
CLEAR_OF_REST = 1.8  # a hump's top over the resting level
SMALLEST_HUMP = 0.15  # of the usual hump's height
RELAXED = 0.1  # a dip to this share of a hump's height is a pause, however brief
BRIEFEST_VALLEY = 0.1  # a shallower dip must last this share of the time from top to top
_FEW_FRAMES = 20


def lowest_plateau(slow: Floats) -> float:
    """The middle of the lowest level that an envelope keeps for a while, however long it is."""
    rank = min(slow.size // 200, _FEW_FRAMES)
    lowest = np.partition(slow, rank)[rank]
    return float(np.median(slow[slow <= 1.5 * abs(lowest)]))


def find_tops(slow: Floats, rest: float, valley: float) -> list[int]:
    """The highest frame of each hump. Between two, `slow` dips to `valley` of the lower one."""
    height = np.maximum(slow - rest, 0)
    rising = np.diff(height, prepend=-1, append=-1) > 0
    peaks = np.flatnonzero(rising[:-1] & ~rising[1:] & (slow > CLEAR_OF_REST * rest) & (height > 0))
    if not peaks.size:
        return []
    tops = _without_twitches(_prominent(peaks.tolist(), height, valley), height)
    return _without_wavers(tops, height, valley)


def _prominent(peaks: list[int], height: Floats, valley: float) -> list[int]:
    """Of peaks that no deep valley parts, keep the highest."""
    tops, dip = peaks[:1], np.inf
    for previous, peak in pairwise(peaks):
        dip = min(dip, height[previous:peak].min())
        if dip <= valley * min(height[tops[-1]], height[peak]):
            tops.append(peak)
        elif height[peak] > height[tops[-1]]:
            tops[-1] = peak
        else:
            continue
        dip = np.inf
    return tops


def _without_twitches(tops: list[int], height: Floats) -> list[int]:
    """Leave out small humps. The usual height is weighed so that one jolt cannot set it."""
    middles = [(left + right) // 2 for left, right in pairwise(tops)]
    weights = np.add.reduceat(height, [0, *middles]) / np.sqrt(height[tops])
    usual = np.quantile(height[tops], 0.5, weights=weights, method="inverted_cdf")
    return [top for top in tops if height[top] >= SMALLEST_HUMP * usual]


def _without_wavers(tops: list[int], height: Floats, valley: float) -> list[int]:
    """Join humps between which the effort only wavers: briefly, and without relaxing."""
    kept = tops[:1]
    for top in tops[1:]:
        between = height[kept[-1] : top] / min(height[kept[-1]], height[top])
        if between.min() <= RELAXED or np.mean(between <= valley) >= BRIEFEST_VALLEY:
            kept.append(top)
        elif height[top] > height[kept[-1]]:
            kept[-1] = top
    return kept
