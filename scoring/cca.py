"""Canonical correlation between the channels and themselves one sample earlier."""

import numpy as np

from scoring.errors import InputError
from scoring.recording import Floats

_RANK_TOLERANCE = 1e-10  # of the strongest direction's variance


def _whitener(centred: Floats) -> Floats:
    """The (directions, channels) matrix that leaves uncorrelated rows of unit length."""
    variances, directions = np.linalg.eigh(centred @ centred.T)
    kept = variances > _RANK_TOLERANCE * variances[-1]
    return np.asarray((directions[:, kept] / np.sqrt(variances[kept])).T)


def _canonical(signal: Floats) -> tuple[Floats, Floats]:
    """The correlations, and the (sources, channels) matrix that unmixes their sources."""
    if signal.shape[1] <= 2 * signal.shape[0]:
        raise InputError(
            f"signal has {signal.shape[1]} samples, but CCA of {signal.shape[0]} channels needs "
            f"more than {2 * signal.shape[0]}."
        )
    now, earlier = (x - x.mean(axis=1, keepdims=True) for x in (signal[:, 1:], signal[:, :-1]))
    whitener = _whitener(now)
    cross = whitener @ (now @ earlier.T) @ _whitener(earlier).T
    rotation, correlations, _ = np.linalg.svd(cross, full_matrices=False)
    return np.minimum(correlations, 1.0), rotation.T @ whitener


def cca_coefficients(signal: Floats) -> Floats:
    """The canonical correlations of (channels, samples), highest first.

    A flat channel, or one that is a mix of others, adds none. They rise with the sampling rate.
    """
    return _canonical(signal)[0]


def cca_denoise(signal: Floats, least_correlation: float = 0.5) -> Floats:
    """`signal` without the sources whose correlation is under `least_correlation`.

    White noise is not correlated with its own past, and muscle activity is.
    """
    correlations, unmixing = _canonical(signal)
    centred = signal - signal.mean(axis=1, keepdims=True)
    sources = unmixing[correlations < least_correlation] @ centred
    mixing = np.linalg.lstsq(sources.T, centred.T)[0].T
    return np.asarray(signal - mixing @ sources)
