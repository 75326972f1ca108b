"""What the action potentials are like: their size, spectrum, sparseness, rhythm and speed.

With age, motor units become fewer and larger, fire more slowly, conduct more slowly, and lie
under more fat. Window lengths and band edges are ours.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scoring.filtering import by_rows, moving_mean
from scoring.mfa.views import RATE_HZ, View
from scoring.recording import Floats
from scoring.spans import Mask
from scoring.spectrum import mean_power

BAND_EDGES_HZ = (20, 35, 50, 70, 100, 135, 175, 250, 350)
RHYTHM_EDGES_HZ = (6, 12, 20, 32, 60)
SPECTRUM_SAMPLES, RHYTHM_SAMPLES, EFFORT_SAMPLES = 128, 256, 200
LEAST_SIGNAL_SHARE = 0.2  # of a band's power; what is left once the resting noise is taken off
VELOCITIES_M_S = np.geomspace(2, 8, 140)


def spectral_features(view: View) -> dict[str, float]:
    """The log amplitude, and each band's log share of the power, net of the resting noise."""
    edges = [edge for edge in BAND_EDGES_HZ if edge <= view.top_hz]
    power = _band_power(np.hstack(view.sound_rises), edges)
    rest = None if view.rest is None else view.channels(view.rest)
    if rest is not None and rest.shape[1] >= SPECTRUM_SAMPLES:
        power = np.maximum(power - _band_power(rest, edges), LEAST_SIGNAL_SHARE * power)
    total = np.log(power.sum(axis=1, keepdims=True))
    shares = (np.log(power) - total).mean(axis=0)
    bands = {f"band_{low}_hz": share for low, share in zip(edges, shares, strict=False)}
    return {"amplitude": total.mean() / 2, **bands}


def sparseness_features(view: View) -> dict[str, float]:
    """How far single potentials stand out of the interference, and how regularly they come."""
    signal, strong = _steadied(view.sound_rises)
    features = {}
    for effort, during in (("weak", ~strong), ("strong", strong)):
        part = signal.compress(during, axis=1)
        squares, samples = part * part, part.shape[1]
        variance = squares.mean(axis=1) - part.mean(axis=1) ** 2
        kurtosis = np.vecdot(squares, squares) / samples / variance**2
        skewness = np.vecdot(squares, part) / samples / variance**1.5
        features[f"{effort}_kurtosis"] = np.log(kurtosis).mean()
        features[f"{effort}_skewness"] = np.abs(skewness).mean()
    swell = np.abs(signal)
    swell /= swell.mean(axis=1, keepdims=True)
    swell -= 1
    rhythm = np.log(_band_power(swell, RHYTHM_EDGES_HZ, RHYTHM_SAMPLES).mean(axis=0))
    return features | {f"rhythm_{hz}_hz": p for hz, p in zip(RHYTHM_EDGES_HZ, rhythm, strict=False)}


def velocity_features(view: View, pitch_mm: float) -> dict[str, float]:
    """The log conduction velocity in weak and strong effort, and how far it is in doubt.

    Each pair of neighbours along the fibres counts by how alike its signals are, so the pairs
    over the innervation zone fall away. Unlike the reported velocity, it always has a value.
    """
    sound = view.sound
    signal, strong = _steadied(view.sound_rises)
    number = np.cumsum(sound).reshape(sound.shape) - 1
    first = number[:, :-1][sound[:, :-1] & sound[:, 1:]]
    turns = _turns(pitch_mm)
    features = {}
    for effort, during in (("weak", ~strong), ("strong", strong)):
        spectra = _spectra(signal.compress(during, axis=1), SPECTRUM_SAMPLES)
        size = np.sqrt(np.vecdot(spectra, spectra).real.sum(axis=1))
        cross = np.vecdot(spectra[first + 1].mT, spectra[first].mT)
        likeness = (cross @ turns).real / (size[first] * size[first + 1])[:, None]
        doubt = 1.01 - likeness.max(axis=1)
        velocities = np.tile(VELOCITIES_M_S, 2)[likeness.argmax(axis=1)]
        features[f"{effort}_velocity"] = np.average(np.log(velocities), weights=doubt**-2)
        features[f"{effort}_velocity_doubt"] = np.log(np.average(doubt, weights=doubt**-2))
    return features


@lru_cache(maxsize=4)
def _turns(pitch_mm: float) -> NDArray[np.complex128]:
    """(frequencies, velocities): what undoes the delay over one pitch, in either direction."""
    delays_s = pitch_mm / 1000 / np.concatenate([VELOCITIES_M_S, -VELOCITIES_M_S])
    return np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(SPECTRUM_SAMPLES, 1 / RATE_HZ), delays_s))


def _steadied(rises: list[Floats]) -> tuple[Floats, Mask]:
    """The rises joined and divided by their slow envelope, and the stronger half of the time."""
    power = [
        moving_mean(np.einsum("ij,ij->j", rise, rise) / len(rise), EFFORT_SAMPLES) for rise in rises
    ]
    effort = np.sqrt(np.concatenate([moving_mean(each, EFFORT_SAMPLES / 2) for each in power]))
    return np.hstack(rises) / effort, effort > np.median(effort)


def _spectra(signal: Floats, length: int) -> NDArray[np.complex128]:
    """Half-overlapping Hann frames, as (channels, frames, frequencies)."""
    frames = sliding_window_view(signal, length, axis=-1)[:, :: length // 2]
    return np.fft.rfft(frames * np.hanning(length))


def _band_power(signal: Floats, edges_hz: Sequence[int], length: int = SPECTRUM_SAMPLES) -> Floats:
    """(channels, bands), in proportion to the power."""
    power = by_rows(lambda rows: mean_power(_spectra(rows, length)), signal) / length**2
    hz = np.fft.rfftfreq(length, 1 / RATE_HZ)
    bands = np.array([(hz >= low) & (hz < high) for low, high in pairwise(edges_hz)])
    return np.asarray(power @ bands.T)
