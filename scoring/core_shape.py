"""How far the amplitude's distribution is from a Gaussian's shape (Boudaoud et al. 2010)."""

from statistics import NormalDist

import numpy as np

from scoring.recording import Floats

PARTS = {"lsd": (0.0, 0.25), "csd": (0.4, 0.6), "rsd": (0.75, 1.0)}  # Krishnan et al.
_LEVELS = (np.arange(500) + 0.5) / 500
_GAUSSIAN = np.array([NormalDist().inv_cdf(level) for level in _LEVELS])
_BINS_IN_BANDWIDTH = 8
_MOST_SD = 30.0


def core_shape(signal: Floats) -> dict[str, Floats]:
    """The left, centre and right shape distances of each row of (channels, samples).

    They ignore offset and gain, and are near 0 for Gaussian noise and for a flat row.
    """
    residuals = np.array([_residual(row) for row in signal])
    return {
        name: np.sqrt(np.mean(residuals**2 * ((low < _LEVELS) & (high > _LEVELS)), axis=1))
        for name, (low, high) in PARTS.items()
    }


def _residual(samples: Floats) -> Floats:
    """What the best affine map of the quantile function leaves of the Gaussian's."""
    if samples.size < 2 or not samples.std() > 0:
        return np.zeros_like(_GAUSSIAN)
    quantiles = _kernel_quantiles((samples - samples.mean()) / samples.std())
    quantiles -= quantiles.mean()
    return np.asarray(quantiles * (quantiles @ _GAUSSIAN) / (quantiles @ quantiles) - _GAUSSIAN)


def _kernel_quantiles(standard: Floats) -> Floats:
    """Quantiles of a Gaussian kernel density with Scott's bandwidth, binned for speed."""
    step = standard.size**-0.2 / _BINS_IN_BANDWIDTH
    bins = np.rint(standard.clip(-_MOST_SD, _MOST_SD) / step).astype(int)
    kernel = np.exp(-0.5 * np.linspace(-4, 4, 8 * _BINS_IN_BANDWIDTH + 1) ** 2)
    below = np.cumsum(np.convolve(np.bincount(bins - bins.min()), kernel))
    return np.asarray(np.interp(_LEVELS, below / below[-1], np.arange(below.size) * step))
