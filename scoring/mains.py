"""Finding mains hum, and removing it with its next four harmonics."""

import numpy as np
from numpy.typing import NDArray

from scoring.filtering import (
    HIGHEST_EDGE,
    fast_length,
    framed,
    moving_mean,
    ratio,
    zero_gaps,
    zero_padded_rfft,
)
from scoring.recording import Floats
from scoring.spectrum import Spectrum, bins_hz

Phasors = NDArray[np.complex128]

MAINS_HZ = (50.0, 60.0)
HARMONICS = 5
# Assumed widths: a line in a spectrum of 1 Hz bins, and the flanks it is compared with.
LINE_HZ, FLANK_HZ = 2.0, 7.0
_FAINT = 0.1  # hum under this share of the power leaves nothing to interpolate
_FRAME_S = 0.1  # whole cycles of both 50 and 60 Hz
_TRACKING_FRAMES = 11
_DRIFT_LAG_FRAMES = 3
_AFTER_LAST = ((0, 0), (0, 0), (0, 1))  # one more frame, for the samples that fill none


def harmonics_hz(mains_hz: float, rate_hz: float) -> Floats:
    """The mains frequency and those of its next four harmonics that the rate can hold."""
    lines = mains_hz * np.arange(1.0, HARMONICS + 1)
    return lines[lines < HIGHEST_EDGE * rate_hz]


def _line_and_flanks(spectrum: Spectrum, line_hz: float) -> tuple[Floats, Floats]:
    """The bins of a line, and the level that the bins beside it suggest."""
    below = spectrum.between(line_hz - FLANK_HZ, line_hz - LINE_HZ)
    above = spectrum.between(line_hz + LINE_HZ, line_hz + FLANK_HZ)
    level = (np.median(below, axis=-1) + np.median(above, axis=-1)) / 2
    return spectrum.between(line_hz - LINE_HZ, line_hz + LINE_HZ), level


def detect_mains(spectrum: Spectrum, rate_hz: float, segments: float) -> float | None:
    """50 or 60 if its lines stand out of a spectrum averaged over `segments`, else None."""
    by_chance = 2 + 8 / np.sqrt(max(segments, 1))

    def prominence(mains_hz: float) -> float:
        lines = (_line_and_flanks(spectrum, hz) for hz in harmonics_hz(mains_hz, rate_hz))
        return max((ratio(bins.max(axis=-1), level).max() for bins, level in lines), default=0.0)

    likeliest = max(MAINS_HZ, key=prominence)
    return likeliest if prominence(likeliest) > by_chance else None


def hum_share(spectrum: Spectrum, rate_hz: float, mains_hz: float) -> Floats:
    """The share of each channel's power that is hum."""
    hum = np.zeros(len(spectrum.density))
    for line_hz in harmonics_hz(mains_hz, rate_hz):
        bins, level = _line_and_flanks(spectrum, line_hz)
        hum += np.maximum(bins.sum(axis=-1) - level * bins.shape[-1], 0)
    return ratio(hum, spectrum.density.sum(axis=-1))


def remove_mains(signal: Floats, rate_hz: float, mains_hz: float, *, alike: bool = False) -> Floats:
    """Take the hum out of band-passed (channels, samples). Lost samples (NaN) stay lost.

    Spectral interpolation alone rings at both ends and around each gap, and spreads a burst's
    power into the rest beside it. So the steady part of the hum is subtracted first. A grid's
    channels must be filtered `alike`, or their small differences would drown.
    """
    lines_hz = harmonics_hz(mains_hz, rate_hz)
    if not lines_hz.size:
        return signal
    cleaned, lost = _without_steady_hum(signal, rate_hz, lines_hz, alike), np.isnan(signal)
    cleaned[lost] = 0
    before, after = (np.einsum("ij,ij->i", x, x) for x in (zero_gaps(signal), cleaned))
    if (humming := after < (1 - _FAINT) * before).any():
        cleaned[humming] = _interpolate_lines(cleaned[humming], rate_hz, lines_hz)
    cleaned[lost] = np.nan
    return cleaned


def _without_steady_hum(signal: Floats, rate_hz: float, lines_hz: Floats, alike: bool) -> Floats:
    """Follow each line's amplitude and phase, trusting quiet frames more than active ones."""
    frames = framed(signal, round(_FRAME_S * rate_hz))
    length, steps = frames.shape[-1], 2 * np.pi * lines_hz / rate_hz
    power = np.pad(np.einsum("ijk,ijk->ij", frames, frames) / length, _AFTER_LAST[1:])
    phasors, trust = _fit(frames, np.nan_to_num(power), steps, alike)
    steps = steps + _drift(phasors * np.sqrt(trust), steps * length) / length
    phasors, trust = _fit(frames, np.nan_to_num(power), steps, alike)
    carrier = np.exp(1j * length * np.outer(steps, np.arange(trust.shape[1])))[:, None]
    smooth = (_trusted_mean(phasors / carrier, trust) * carrier).transpose(1, 2, 0)
    hum = np.concatenate([smooth.real, -smooth.imag], axis=-1) @ _waves(steps, length)
    rows = hum.reshape(len(signal), -1)[:, : signal.shape[1]]
    return np.asarray(np.subtract(signal, rows, out=rows))


def _waves(steps: Floats, length: int) -> Floats:
    """A cosine for each line, then a sine for each; `steps` are in radians a sample."""
    angles = np.outer(steps, np.arange(length))
    return np.vstack([np.cos(angles), np.sin(angles)])


def _fit(frames: Floats, power: Floats, steps: Floats, alike: bool) -> tuple[Phasors, Floats]:
    """The (lines, channels, frames) phasors, and how far each channel's frame can be trusted."""
    weights = np.nan_to_num(frames @ np.linalg.pinv(_waves(steps, frames.shape[-1])))
    cosines, sines = np.split(np.pad(weights.transpose(2, 0, 1), _AFTER_LAST), 2)
    left_over = np.maximum(power - np.sum(cosines**2 + sines**2, axis=0) / 2, 1e-4 * power)
    if alike:
        left_over = np.median(left_over, axis=0) * (left_over > 0)
    trust = ratio(left_over.mean(axis=-1, keepdims=True), left_over).clip(max=1e4)
    return cosines - 1j * sines, trust


def _drift(phasors: Phasors, advance: Floats) -> Floats:
    """How much further than `advance` each line turns in a frame, as mains runs off pitch."""
    lag = _DRIFT_LAG_FRAMES
    turn = np.sum(phasors[..., lag:] * phasors[..., :-lag].conj(), axis=(1, 2))
    return np.asarray(np.angle(turn * np.exp(-1j * lag * advance)) / lag)


def _trusted_mean(phasors: Phasors, trust: Floats) -> Phasors:
    """The weighted mean over about 2 s around each frame."""

    def smoothed(values: Floats) -> Floats:
        return moving_mean(moving_mean(values * trust, _TRACKING_FRAMES), _TRACKING_FRAMES)

    total = smoothed(np.ones_like(trust))
    return ratio(smoothed(phasors.real), total) + 1j * ratio(smoothed(phasors.imag), total)


def _interpolate_lines(signal: Floats, rate_hz: float, lines_hz: Floats) -> Floats:
    """Lower the bins that still stand out at each line to the level of their flanks.

    Their phase is kept (Mewett et al. 2004).
    """
    length = fast_length(max(signal.shape[1], round(rate_hz)))
    transform = zero_padded_rfft(signal, length)
    magnitude = Spectrum(bins_hz(length, rate_hz), np.abs(transform))
    for line_hz in lines_hz:
        bins, level = _line_and_flanks(magnitude, line_hz)
        first = np.searchsorted(magnitude.hz, line_hz - LINE_HZ)
        scale = np.where(bins > 3 * level[:, None], ratio(level[:, None], bins), 1.0)
        transform[:, first : first + bins.shape[1]] *= scale
    return np.fft.irfft(transform, length)[:, : signal.shape[1]]
