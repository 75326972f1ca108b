"""Recognising the heart's signal, which electrodes on or near the trunk pick up."""

import numpy as np

from scoring.filtering import fill_gaps, moving_mean
from scoring.recording import Floats
from scoring.spans import runs

# All assumed, and checked on public recordings.
BEAT_S = (0.35, 1.5)
FEWEST_BEATS = 10
_SURROUNDINGS_S = 0.3
_STANDS_OUT = 2.0
_WIDEST_S = 0.12


def heartbeat_height(envelope: Floats, frame_hz: float) -> float | None:
    """The usual height of brief, evenly spaced spikes that fill the envelope; None without."""
    filled = fill_gaps(envelope)
    tall = runs(filled > _STANDS_OUT * moving_mean(filled, _SURROUNDINGS_S * frame_hz))
    spikes = [spike for spike in tall if spike.samples <= _WIDEST_S * frame_hz]
    if len(spikes) < FEWEST_BEATS:
        return None
    pauses_s = np.diff([spike.start for spike in spikes]) / frame_hz
    usual_s = np.median(pauses_s)
    beating_s = pauses_s[np.abs(pauses_s / usual_s - 1) < 0.15].sum()
    if not BEAT_S[0] < usual_s < BEAT_S[1] or beating_s < 0.45 * filled.size / frame_hz:
        return None
    return float(np.median([filled[spike.start : spike.stop].max() for spike in spikes]))
