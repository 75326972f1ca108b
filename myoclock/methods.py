"""Each method behind `analyze`, for use on its own.

Methods of one stretch of signal take an array: (channels, samples), or (samples,) for one
channel. Methods that depend on the contractions take what `examine` returns.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from scoring import cca, cleaning, envelope, filtering, mains, snr, spatial, spectrum, torque
from scoring import core_shape as shapes
from scoring import features as classical
from scoring.calibration import Calibration, calibrate, effort
from scoring.contraction_features import cca_curve, feature_matrix, mean_features
from scoring.errors import InputError
from scoring.examination import Examination, examine
from scoring.fatigue import fatigue_score, fatigue_trend
from scoring.gait import gait
from scoring.grid import Grid
from scoring.grid_scores import grid_scores
from scoring.group_statistics import compare_groups
from scoring.hold import hold_trends
from scoring.intensity import mcd_map, mci_map
from scoring.mfa import estimate_mfa
from scoring.mfa.classifiers import classify_decades
from scoring.mfa.paper_inputs import classifier_inputs
from scoring.recording import Floats
from scoring.trunk import peak_accelerations
from scoring.velocity import conduction_velocity

__all__ = [
    "Calibration",
    "Examination",
    "band_pass",
    "calibrate",
    "cca_coefficients",
    "cca_curve",
    "cca_denoise",
    "classifier_inputs",
    "classify_decades",
    "compare_groups",
    "conduction_velocity",
    "core_shape",
    "effort",
    "estimate_mfa",
    "examine",
    "fatigue_score",
    "fatigue_trend",
    "feature_matrix",
    "features",
    "gait",
    "grid_scores",
    "hilbert_envelope",
    "hold_trends",
    "laplacian",
    "linear_envelope",
    "mcd_map",
    "mci_map",
    "mean_features",
    "peak_accelerations",
    "remove_mains",
    "repair",
    "snr_db",
    "time_frequency",
    "torque_lag_s",
]


def _rows(
    signal: ArrayLike, name: str = "signal", *, gaps: bool = False, grid: Grid | None = None
) -> Floats:
    """`signal` as float (channels, samples); NaN is allowed only where `gaps` are."""
    try:
        rows = np.atleast_2d(np.asarray(signal, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from error
    if rows.ndim != 2 or rows.size == 0 or rows.shape[0] > rows.shape[1]:
        raise InputError(f"{name} has shape {rows.shape}, but must be (channels, samples).")
    if np.isinf(rows).any() or (not gaps and np.isnan(rows).any()):
        raise InputError(f"{name} holds NaN or infinity. Give a stretch without gaps.")
    if grid and len(rows) != grid.channels:
        raise InputError(
            f"{name} has {len(rows)} channels, but grid {grid.name} has {grid.channels}."
        )
    return rows


def _rate(rate_hz: float) -> float:
    if not (math.isfinite(rate_hz) and rate_hz > 0):
        raise InputError(f"rate_hz is {rate_hz:g}, but must be above 0.")
    return rate_hz


def band_pass(signal: ArrayLike, rate_hz: float, band_hz: filtering.Band = (20, 450)) -> Floats:
    """4th-order Butterworth band-pass without delay. The upper edge is at most 0.45 × the rate."""
    highest_hz = filtering.HIGHEST_EDGE * _rate(rate_hz)
    if not 0 < band_hz[0] < band_hz[1] or band_hz[0] >= highest_hz:
        raise InputError(
            f"band_hz is {band_hz}, but must be two rising frequencies, the first above 0 and "
            f"under {highest_hz:g}."
        )
    edges = band_hz[0], min(band_hz[1], highest_hz)
    return filtering.band_pass(_rows(signal, gaps=True), rate_hz, edges).reshape(np.shape(signal))


def remove_mains(signal: ArrayLike, rate_hz: float, mains_hz: float | None = None) -> Floats:
    """Remove hum and its next four harmonics from a band-passed signal.

    Without `mains_hz`, 50 or 60 is detected, and a signal without hum is returned as it is.
    """
    rows = _rows(signal, gaps=True)
    if mains_hz not in (None, *mains.MAINS_HZ):
        raise InputError(f"mains_hz is {mains_hz:g}, but must be 50 or 60.")
    if (duration_s := rows.shape[1] / _rate(rate_hz)) < 1:
        raise InputError(f"signal lasts {duration_s:.3g} s, but telling hum apart needs 1 s.")
    power = spectrum.welch(filtering.fill_gaps(rows), rate_hz, segment_s=1)
    mains_hz = mains_hz or mains.detect_mains(power, rate_hz, duration_s)
    cleaned = mains.remove_mains(rows, rate_hz, mains_hz, alike=True) if mains_hz else rows
    return cleaned.reshape(np.shape(signal))


def repair(signal: ArrayLike, grid: Grid, bad: list[int]) -> Floats:
    """Give each `bad` channel (counted from 0), and each NaN, the mean of its neighbours."""
    if not all(0 <= channel < grid.channels for channel in bad):
        raise InputError(f"bad is {bad}, but channels count from 0 to {grid.channels - 1}.")
    return cleaning.repair(_rows(signal, gaps=True, grid=grid), grid, bad)


def laplacian(signal: ArrayLike, grid: Grid) -> Floats:
    """Four times each inner electrode minus its four neighbours: 8 × 8 gives 36 channels."""
    return spatial.laplacian(_rows(signal, gaps=True, grid=grid), grid)


def linear_envelope(signal: ArrayLike, rate_hz: float) -> Floats:
    """Rectify, then low-pass at 10 Hz with a 10th-order Butterworth."""
    rows = _rows(signal, gaps=True)
    return envelope.linear_envelope(rows, _rate(rate_hz)).reshape(np.shape(signal))


def hilbert_envelope(signal: ArrayLike, rate_hz: float) -> Floats:
    """The magnitude of the analytic signal, smoothed over 50 ms."""
    magnitude = envelope.hilbert_magnitude(_rows(signal))
    width = envelope.SMOOTHING_S * _rate(rate_hz)
    return filtering.moving_mean(magnitude, width).reshape(np.shape(signal))


def snr_db(active: ArrayLike, rest: ArrayLike) -> Floats:
    """20 log10 of each channel's mean absolute value in `active` over that in `rest`."""
    busy, quiet = _rows(active, "active"), _rows(rest, "rest")
    if len(busy) != len(quiet):
        raise InputError(f"active has {len(busy)} channels, but rest has {len(quiet)}.")
    return snr.snr_db(busy, quiet)


def features(signal: ArrayLike, rate_hz: float) -> dict[str, Floats]:
    """The 13 classical features by name, each with one value for each channel."""
    return classical.features(_rows(signal), _rate(rate_hz))


def time_frequency(signal: ArrayLike, rate_hz: float, top_hz: float = 50) -> spectrum.TimeFrequency:
    """One map for each channel: a Hamming STFT of 256 ms (3.9 Hz bins), from 0 to `top_hz`."""
    return spectrum.time_frequency(_rows(signal), _rate(rate_hz), top_hz)


def cca_coefficients(signal: ArrayLike) -> Floats:
    """Canonical correlations of the channels with themselves one sample earlier, highest first."""
    return cca.cca_coefficients(_rows(signal))


def cca_denoise(signal: ArrayLike, least_correlation: float = 0.5) -> Floats:
    """`signal` without the sources whose canonical correlation is under `least_correlation`."""
    return cca.cca_denoise(_rows(signal), least_correlation)


def core_shape(signal: ArrayLike) -> dict[str, Floats]:
    """Each channel's left, centre and right distances from a Gaussian's shape: lsd, csd, rsd."""
    return shapes.core_shape(_rows(signal))


def torque_lag_s(emg_envelope: ArrayLike, force: ArrayLike, rate_hz: float) -> float:
    """How much later `force` shows a few brisk contractions than the envelope does."""
    emg = _rows(emg_envelope, "emg_envelope", gaps=True).mean(axis=0)
    return torque.torque_lag_s(emg, _rows(force, "force", gaps=True)[0], _rate(rate_hz))
