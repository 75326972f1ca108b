"""Telling rises from sit-downs, in which the thigh works too.

Three signs are weighed: the height gained (if there is an accelerometer), the muscle's tone,
which is higher standing than seated, and the effort, which is greater going up. Rises and
sit-downs take turns, unless nothing suggests that sit-downs show at all.
"""

import numpy as np

from scoring.recording import Floats, Recording
from scoring.segmentation import Burst
from scoring.trunk import height_gained_m

# Assumed costs, in the units of the evidence (about log odds). Index 0 is a rise, 1 a sit-down.
_FIRST_COST = np.array([0.0, 4.0])
_NEXT_COST = np.array([[3.5, 0.0], [0.0, 5.0]])
_SEAT_HEIGHT_M = 0.3
# The log ratio of neighbouring efforts that suggests turns. An even count suggests them too.
_UNEVEN_EFFORT = {"even": 0.05, "odd": 0.2}


def label_rises(recording: Recording, bursts: list[Burst], efforts: Floats) -> list[bool]:
    """Whether each burst is a rise. `efforts` holds the area under each one's envelope."""
    if not bursts:
        return []
    posture = _from_height(recording, bursts) + _from_tone(bursts)
    steps = _effort_steps(bursts, efforts)
    if posture.min() > -2 and not _efforts_alternate(steps):
        return [True] * len(bursts)
    stands_out = np.append(-steps, 0) + np.append(0, steps)
    return _likeliest_turns(posture + np.clip(3 * stands_out, -2, 2))


def _from_height(recording: Recording, bursts: list[Burst]) -> Floats:
    heights = np.array([height_gained_m(recording, burst) or 0.0 for burst in bursts])
    return np.asarray(12 * np.clip(heights / _SEAT_HEIGHT_M, -1, 1))


def _from_tone(bursts: list[Burst]) -> Floats:
    floors = np.array([(burst.floor_before, burst.floor_after) for burst in bursts])
    floors += 1e-3 * max(burst.top for burst in bursts)
    change = np.log(floors[:, 1] / floors[:, 0]) * [burst.whole for burst in bursts]
    return np.asarray(np.clip(8 * np.sign(change) * np.maximum(np.abs(change) - 0.1, 0), -4, 4))


def _effort_steps(bursts: list[Burst], efforts: Floats) -> Floats:
    """The log ratio of each burst's effort to the one before; 0 beside a burst that is cut."""
    whole = np.array([burst.whole for burst in bursts])
    return np.asarray(np.diff(np.log(efforts)) * (whole[1:] & whole[:-1]))


def _efforts_alternate(steps: Floats) -> bool:
    if not steps.size:
        return False
    least = _UNEVEN_EFFORT["even" if steps.size % 2 else "odd"]
    turns = steps[1:] * steps[:-1] < 0
    return bool(np.median(np.abs(steps)) > least and 2 * turns.sum() >= turns.size)


def _likeliest_turns(evidence: Floats) -> list[bool]:
    """The cheapest sequence of rises and sit-downs (Viterbi)."""
    costs = np.outer(evidence, [-0.5, 0.5])
    total, came_from = _FIRST_COST + costs[0], []
    for cost in costs[1:]:
        steps = total[:, None] + _NEXT_COST
        came_from.append(steps.argmin(axis=0))
        total = steps.min(axis=0) + cost
    path = [int(total.argmin())]
    for origins in reversed(came_from):
        path.append(int(origins[path[-1]]))
    return [state == 0 for state in reversed(path)]
