"""The classical features of a stretch of cleaned EMG."""

import numpy as np

from scoring.errors import InputError
from scoring.filtering import framed, ratio
from scoring.recording import Floats
from scoring.spectrum import welch

EPOCH_S = 0.2  # skewness and kurtosis average epochs of this length (Imrani 2021)
SPECTRAL_FEATURES = ("zero_crossings", "mnf_hz", "mdf_hz")


def features(signal: Floats, rate_hz: float) -> dict[str, Floats]:
    """Each feature of (channels, samples) without NaN, as one value for each channel.

    With u the signal's unit: `arv`, `rms`, `maximum` and `waveform_length` are in u, `iemg` in
    u·s, `energy` (SSI) in u²·s and `mean_power` (APSD) in u². `kurtosis` is the excess.
    """
    samples = signal.shape[-1]
    if samples == 0:
        raise InputError("signal has no samples, so it has no features.")
    rectified, power = np.abs(signal), np.vecdot(signal, signal) / samples
    arv, duration_s = rectified.mean(axis=-1), samples / rate_hz
    spectrum = welch(signal, rate_hz)
    skewness, kurtosis = skewness_and_kurtosis(signal, rate_hz)
    return {
        "arv": arv,
        "rms": np.sqrt(power),
        "iemg": arv * duration_s,
        "maximum": rectified.max(axis=-1),
        "energy": power * duration_s,
        "waveform_length": np.abs(np.diff(signal)).sum(axis=-1),
        "zero_crossings": np.diff(signal < 0).sum(axis=-1, dtype=float),
        "mean_power": power,
        "duration_s": np.full(power.shape, duration_s),
        "mnf_hz": spectrum.mean_hz(),
        "mdf_hz": spectrum.median_hz(),
        "skewness": skewness,
        "kurtosis": kurtosis,
    }


def skewness_and_kurtosis(signal: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Of each channel, averaged over epochs of 0.2 s. The kurtosis is the excess."""
    epoch = min(max(round(EPOCH_S * rate_hz), 4), signal.shape[-1])
    epochs = framed(signal, epoch)
    centred = epochs - epochs.mean(axis=-1, keepdims=True)
    squares = centred * centred
    variance = np.vecdot(centred, centred) / epoch
    skewness = ratio(np.vecdot(squares, centred) / epoch, variance**1.5)
    kurtosis = ratio(np.vecdot(squares, squares) / epoch - 3 * variance**2, variance**2)
    return skewness.mean(axis=-1), kurtosis.mean(axis=-1)
