"""Coloured noise in bursts: a quick stand-in for EMG whose timing and spectrum are known."""

from dataclasses import replace

import numpy as np

from scoring.examination import examine
from scoring.recording import Recording

THREE = ((2.0, 3.5), (6.0, 7.5), (10.0, 11.5))


def coloured(samples, rate_hz=1000, peak_hz=70, channels=1, seed=0):
    """Noise of unit RMS with a spectrum like EMG's. Its MDF is proportional to `peak_hz`."""
    relative = np.fft.rfftfreq(samples, 1 / rate_hz) / peak_hz
    white = np.fft.rfft(np.random.default_rng(seed).normal(size=(channels, samples)))
    noise = np.fft.irfft(white * relative**2 / (1 + relative**2) ** 2, samples)
    return noise / noise.std(axis=1, keepdims=True)


def bursts(spans_s=THREE, duration_s=14, sizes=100, noise=4, rate_hz=1000, channels=1, seed=0):
    """(channels, samples) with a burst of each size, as RMS, over white noise."""
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    level = np.zeros(times_s.size)
    for (start_s, end_s), size in zip(spans_s, np.broadcast_to(sizes, len(spans_s)), strict=True):
        level[(times_s >= start_s) & (times_s < end_s)] = size
    hiss = np.random.default_rng(seed + 1).normal(size=(channels, times_s.size))
    return level * coloured(times_s.size, rate_hz, channels=channels, seed=seed) + noise * hiss


def burst_recording(*args, **options):
    return Recording(bursts(*args, **options), options.get("rate_hz", 1000))


def times_of(result):
    return np.array([(each.start_s, each.end_s) for each in result.contractions])


def at_20_db(recording):
    """Add white noise to a recording that is cleaner than 20 dB."""
    examination = examine(recording, "sit-to-stand")
    rest = examination.cleaned(examination.rest).std(axis=1, keepdims=True)
    extra = rest * np.sqrt(max(10 ** ((examination.snr_db - 20) / 10) - 1, 0) / 0.82)
    noise = np.random.default_rng(0).normal(size=recording.emg.shape)
    return replace(recording, emg=recording.read() + extra * noise)
