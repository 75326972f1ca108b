"""Muscle contraction intensity (MCI) and dynamics (MCD), after Imrani 2021."""

import numpy as np

from scoring.blocks import Progress, stage
from scoring.envelope import PEAK_S, highest_mean, hilbert_frames
from scoring.examination import Examination
from scoring.filtering import fill_gaps, mean_present, moving_mean
from scoring.recording import Floats
from scoring.segmentation import QUIET_S, Burst, reach, threshold
from scoring.spans import Span

_OUTSIDE_S = 0.5  # a channel's own floor is read this far beyond the contraction
_INSIDE_S = 3.0


def mci_map(examination: Examination, progress: Progress | None = None) -> Floats:
    """The peak of the rectified 4–400 Hz signal averaged over 250 ms, in the recording's unit.

    Returns (contractions, channels), for the contractions in `examination.scored`.
    """
    peaks = np.empty((len(examination.scored), examination.recording.channels))
    for row, burst in enumerate(examination.scored):
        share = stage(progress, row / len(peaks), (row + 1) / len(peaks))
        peaks[row] = highest_mean(examination.wide_cleaner, burst, PEAK_S, share)
    return peaks


def mcd_map(examination: Examination, progress: Progress | None = None) -> Floats:
    """How long each channel stays above its own threshold, in s.

    Returns (contractions, channels), for the contractions in `examination.scored`.
    """
    durations = np.empty((len(examination.scored), examination.recording.channels))
    for row, burst in enumerate(examination.scored):
        durations[row] = _durations(examination, burst)
        if progress:
            progress((row + 1) / len(durations))
    return durations


def _durations(examination: Examination, burst: Burst) -> Floats:
    hop, rate_hz = examination.hop, examination.recording.rate_hz
    if examination.recording.channels == 1:
        return np.array([burst.samples / rate_hz])
    start, stop = burst.start // hop, burst.stop // hop
    outside = examination.samples(_OUTSIDE_S) // hop
    inside = min(examination.samples(_INSIDE_S) // hop, stop - start)
    before = Span(max(start - outside, 0), start + inside)
    after = Span(stop - inside, min(stop + outside, examination.envelope.size))
    early = _overhang(examination, before, inside, backward=True)
    late = _overhang(examination, after, inside, backward=False)
    return np.asarray(np.maximum(stop - start + early + late, 0) * hop / rate_hz)


def _overhang(examination: Examination, frames: Span, inside: int, *, backward: bool) -> Floats:
    """By how many frames each channel outlasts one edge of a contraction, or falls short."""
    channels = range(examination.recording.channels)
    if frames.samples == inside:
        return np.zeros(len(channels))
    envelopes = fill_gaps(hilbert_frames(examination.cleaner, frames, channels))
    envelopes = envelopes[:, ::-1] if backward else envelopes
    frame_hz = examination.recording.rate_hz / examination.hop
    tops = moving_mean(envelopes[:, :inside], PEAK_S * frame_hz).max(axis=1)
    floors = np.median(envelopes[:, inside:], axis=1)
    above = envelopes[:, :inside] > (floors + (tops - floors) / 4)[:, None]
    bodies = (above * np.arange(inside)).max(axis=1)  # the last frame above, or else the first
    quiet = max(round(QUIET_S * frame_hz), 2)
    ends = [
        body + reach(envelope[body:], threshold(floor, top), quiet)
        for envelope, body, floor, top in zip(envelopes, bodies, floors, tops, strict=True)
    ]
    return np.array([end - inside for end in ends], dtype=float)


def over_focus(examination: Examination, values: Floats) -> float:
    """The mean of a (contractions, channels) map over contractions and the channels in focus."""
    return float(mean_present(values[:, list(examination.focus)].ravel()))
