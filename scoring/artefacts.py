"""Samples that are there but not real: frozen stretches and jolts. They count as lost."""

import numpy as np

from scoring.filtering import framed, moving_mean
from scoring.recording import Floats
from scoring.spans import Mask, runs

# All assumed.
FROZEN_S = 0.1  # no live amplifier holds one value for this long
JOLT_OVER_RMS = 20.0  # EMG peaks stay under about ten times the RMS of their contraction
LONGEST_JOLT_S = 0.05
_RINGING_S = 0.05


def frozen(block: Floats, rate_hz: float) -> Mask:
    """Where a channel holds one value for 0.1 s or more, as links do when they drop out."""
    length = max(round(FROZEN_S * rate_hz), 50)
    same = block[:, 1:] == block[:, :-1]
    mask = np.zeros(block.shape, dtype=bool)
    # Any run that is long enough covers a whole frame of half that length.
    covered = np.all(framed(same, length // 2), axis=2)
    for channel in np.flatnonzero(np.any(covered, axis=1)):
        if np.count_nonzero(same[channel]) >= length:
            for run in runs(same[channel]):
                mask[channel, run.start : run.stop + 1] = run.samples + 1 >= length
    return mask


def jolts(filtered: Floats, limits: Floats, rate_hz: float) -> Mask:
    """The surroundings of brief excursions of a band-passed block beyond each channel's limit."""
    beyond = np.abs(filtered) > limits[:, None]
    brief = beyond.sum(axis=1, keepdims=True) <= LONGEST_JOLT_S * rate_hz
    return moving_mean((beyond & brief).astype(float), 2 * _RINGING_S * rate_hz) > 0
