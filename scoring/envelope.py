"""Amplitude envelopes: rectified and low-passed, or by the Hilbert transform."""

from collections.abc import Sequence

import numpy as np

from scoring.blocks import Progress
from scoring.cleaning import Cleaner
from scoring.filtering import (
    by_rows,
    fast_length,
    framed,
    low_pass,
    moving_mean,
    zero_gaps,
    zero_padded_rfft,
)
from scoring.recording import Floats
from scoring.spans import Span

ENVELOPE_HZ, ENVELOPE_ORDER = 10.0, 10  # Caroppo et al.
SMOOTHING_S = 0.05  # Imrani 2021
PEAK_S = 0.25  # ours: a peak is the highest mean over this long; the thesis gives no length
FRAME_S = 0.01
_MARGIN_FRAMES = 10


def linear_envelope(signal: Floats, rate_hz: float) -> Floats:
    """Rectify (channels, samples), then low-pass at 10 Hz with a 10th-order Butterworth."""
    return np.maximum(low_pass(np.abs(signal), rate_hz, ENVELOPE_HZ, ENVELOPE_ORDER), 0.0)


def hilbert_magnitude(signal: Floats) -> Floats:
    """The magnitude of the analytic signal of (channels, samples). NaN stays NaN."""
    samples = signal.shape[-1]
    length = fast_length(samples)
    transform = zero_padded_rfft(zero_gaps(signal), length)
    transform *= -1j
    power = np.fft.irfft(transform, length)[..., :samples] ** 2
    power += signal**2
    return np.sqrt(power, out=power)


def frame_samples(rate_hz: float) -> int:
    """The samples in one frame of an envelope, about 10 ms."""
    return max(round(FRAME_S * rate_hz), 1)


def hilbert_frames(cleaner: Cleaner, frames: Span, channels: Sequence[int]) -> Floats:
    """The Hilbert envelope smoothed over 50 ms, as (channels, frames); NaN where lost."""
    rate_hz = cleaner.recording.rate_hz
    hop = frame_samples(rate_hz)
    first = max(frames.start - _MARGIN_FRAMES, 0)
    signal = cleaner.read(first * hop, (frames.stop + _MARGIN_FRAMES) * hop)[list(channels)]
    magnitude = np.abs if cleaner.unfiltered else hilbert_magnitude
    width = SMOOTHING_S * rate_hz / hop
    smooth = by_rows(lambda rows: smooth_frames(magnitude(rows), hop, width), signal)
    return smooth[:, frames.start - first : frames.stop - first]


def smooth_frames(magnitude: Floats, hop: int, width: float) -> Floats:
    """Average over `width` frames of `hop` samples. Where half is lost, the result is NaN."""
    frames = framed(magnitude, hop) @ np.full(hop, 1 / hop)
    present = ~np.isnan(frames)
    if present.all():
        return np.maximum(moving_mean(frames, width), 0)
    total = moving_mean(np.where(present, frames, 0.0), width)
    share = moving_mean(present.astype(float), width)
    return np.maximum(total, 0) / np.where(share > 0.5, share, np.nan)


def highest_mean(
    cleaner: Cleaner, span: Span, seconds: float, progress: Progress | None = None
) -> Floats:
    """Each channel's highest mean of the rectified signal over `seconds`, centred in `span`."""
    rate_hz = cleaner.recording.rate_hz
    hop = frame_samples(rate_hz)
    half, highest = int(seconds * rate_hz / hop / 2), np.zeros(cleaner.shape[0])
    for piece in span.pieces(cleaner.blocks.length):
        signal = cleaner.read(piece.start - half * hop, piece.stop + half * hop)
        means = smooth_frames(np.abs(signal), hop, 2 * half)
        means = means[:, half : means.shape[1] - half] if means.shape[1] > 2 * half else means
        highest = np.fmax(highest, np.fmax.reduce(means, axis=1))
        if progress:
            progress((piece.stop - span.start) / span.samples)
    return highest
