"""Power spectra, their mean and median frequency, and time-frequency maps."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scoring.filtering import by_rows, ratio
from scoring.recording import Floats

SPECTRAL_RATE_HZ = 500.0  # features at 250 Hz are far off (Caroppo et al.)
STFT_WINDOW_S = 0.256  # Imrani 2021
STFT_TOP_HZ = 50.0


@dataclass(frozen=True)
class Spectrum:
    """Power density in unit²/Hz, (channels, frequencies), at evenly spaced `hz`."""

    hz: Floats
    density: Floats

    @property
    def step_hz(self) -> float:
        return float(self.hz[1]) if self.hz.size > 1 else 0.0

    def between(self, low_hz: float, high_hz: float) -> Floats:
        """The columns of `density` from `low_hz` to `high_hz`."""
        return self.density[..., (self.hz >= low_hz) & (self.hz <= high_hz)]

    def mean_hz(self) -> Floats:
        """MNF of each channel; 0 for a silent one."""
        return ratio(self.density @ self.hz, self.density.sum(axis=-1))

    def median_hz(self) -> Floats:
        """MDF of each channel, interpolated inside its bin; 0 for a silent one."""
        below = np.cumsum(self.density, axis=-1)
        half = below[..., -1:] / 2
        index = np.argmax(below >= half, axis=-1, keepdims=True)
        excess = np.take_along_axis(below, index, -1) - half
        inside = ratio(excess, np.take_along_axis(self.density, index, -1))
        median = np.where(half > 0, (index + 0.5 - inside) * self.step_hz, 0.0)
        return median[..., 0]


def bins_hz(samples: int, rate_hz: float) -> Floats:
    """The frequencies of the one-sided transform of that many samples."""
    return np.asarray(np.fft.rfftfreq(samples, 1 / rate_hz), dtype=np.float64)


def periodograms(signal: Floats, rate_hz: float, window: Floats, hop: int) -> Spectrum:
    """One-sided density of each windowed segment, as (channels, segments, frequencies)."""
    transforms = _transforms(signal, window, hop)
    density = transforms.real**2
    density += transforms.imag**2
    density *= _to_density(rate_hz, window)
    return Spectrum(bins_hz(window.size, rate_hz), density)


def mean_power(transforms: NDArray[np.complex128]) -> Floats:
    """The squared magnitude of (..., segments, frequencies), averaged over the segments."""
    parts = np.ascontiguousarray(transforms).view(np.float64)  # real and imaginary take turns
    squares = np.einsum("...jk,...jk->...k", parts, parts)
    return np.asarray((squares[..., ::2] + squares[..., 1::2]) / transforms.shape[-2])


def _transforms(signal: Floats, window: Floats, hop: int) -> NDArray[np.complex128]:
    return np.fft.rfft(sliding_window_view(signal, window.size, axis=-1)[..., ::hop, :] * window)


def _to_density(rate_hz: float, window: Floats) -> Floats:
    """The factor from squared magnitude to one-sided density, for each frequency."""
    scale = np.full(window.size // 2 + 1, 1 / (rate_hz * np.sum(window**2)))
    scale[1 : (window.size + 1) // 2] *= 2
    return scale


def hann(samples: int) -> Floats:
    """The periodic Hann window."""
    return np.hanning(samples + 1)[:-1] if samples > 1 else np.ones(1)


def welch(signal: Floats, rate_hz: float, segment_s: float = 0.25) -> Spectrum:
    """Welch's spectrum of (channels, samples), from Hann segments that overlap by half."""
    length = max(min(round(segment_s * rate_hz), signal.shape[-1]), 1)
    window, hop = hann(length), length - length // 2
    power = by_rows(lambda rows: mean_power(_transforms(rows, window, hop)), signal)
    return Spectrum(bins_hz(length, rate_hz), power * _to_density(rate_hz, window))


@dataclass(frozen=True)
class TimeFrequency:
    """Power density in unit²/Hz, (channels, frequencies, times)."""

    times_s: Floats
    hz: Floats
    density: Floats


def time_frequency(signal: Floats, rate_hz: float, top_hz: float = STFT_TOP_HZ) -> TimeFrequency:
    """One map for each channel: a Hamming STFT of 256 ms (3.9 Hz bins), from 0 to `top_hz`."""
    length = max(min(round(STFT_WINDOW_S * rate_hz), signal.shape[-1]), 1)
    hop = max(length // 4, 1)
    parts = periodograms(signal, rate_hz, np.hamming(length + 1)[:-1], hop)
    times_s = (np.arange(parts.density.shape[-2]) * hop + length / 2) / rate_hz
    density = parts.between(0, top_hz).swapaxes(-1, -2)
    return TimeFrequency(times_s, parts.hz[parts.hz <= top_hz], density)
