"""The signal-to-noise ratio: activity in the contractions over that in rest."""

import numpy as np

from scoring.filtering import fill_gaps, mean_present, moving_mean
from scoring.recording import Floats
from scoring.segmentation import Burst
from scoring.spans import Span, runs

REST_S = 0.5  # Imrani 2021
LOWEST_SNR_DB = 12.0  # Krishnan et al. leave out recordings under this
HIGHEST_SNR_DB = 100.0  # given where the rest is digital silence
_LONGEST_REST_S = 2.0


def find_rest(envelope: Floats, bursts: list[Burst], frame_hz: float) -> Span | None:
    """The longest quiet stretch outside all contractions, in frames; None if under 0.5 s."""
    free = ~np.isnan(envelope)
    for burst in bursts:
        free[burst.start : burst.stop] = False
    if not free.any():
        return None
    slow = moving_mean(fill_gaps(envelope), REST_S * frame_hz / 2)
    for percentile in (10, 50, 100):
        quiet = runs(free & (slow <= 1.5 * abs(np.percentile(slow[free], percentile))))
        longest = max(quiet, key=lambda run: run.samples)
        if longest.samples >= REST_S * frame_hz:
            return longest.middle(
                round(
                    max(min(0.8 * longest.samples / frame_hz, _LONGEST_REST_S), REST_S) * frame_hz
                )
            )
    return None


def snr_db(active: Floats, rest: Floats) -> Floats:
    """20 log10 of each channel's mean absolute value in `active` over that in `rest`."""
    signal, noise = (mean_present(np.abs(part), axis=-1) for part in (active, rest))
    least = 10 ** (-HIGHEST_SNR_DB / 20)
    tiny = np.finfo(float).tiny
    quotient = np.maximum(signal, tiny) / np.maximum(noise, np.maximum(least * signal, tiny))
    return np.asarray(20 * np.log10(np.maximum(quotient, least)))
