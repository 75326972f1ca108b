"""Rolling features on one core, beside LibEMG and beside the filter and transform alone.

32 channels at 1000 Hz in 125 ms packets; band-pass and notch; nine features over 250 ms windows.
Figures are multiples of real time, by CPU time, the best of a few rounds. Each round runs them
all, so that a slow minute of the machine falls on neither side alone.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt
from threadpoolctl import threadpool_limits

from scoring.grid import Grid
from scoring.live import LiveMonitor
from scoring.rolling import RollingFeatures

RATE_HZ, CHANNELS, SECONDS, PACKET, WINDOW = 1000, 32, 60, 125, 250
ROUNDS, RUNS = 4, 5
LIBEMG_PYTHON = Path("build/libemg/bin/python")  # `make bench` builds it: LibEMG needs numpy<2


def _realtime(work: Callable[[], object]) -> float:
    def cpu_s() -> float:
        began_s = time.process_time()
        work()
        return time.process_time() - began_s

    return SECONDS / min(cpu_s() for _ in range(RUNS))


def _libemg_realtime() -> float:
    script = Path(__file__).with_name("libemg_peer.py")
    return float(subprocess.check_output([LIBEMG_PYTHON, script], text=True).split()[-1])


def run() -> dict[str, float]:
    hum = 100 * np.sin(2 * np.pi * 50 * np.arange(SECONDS * RATE_HZ) / RATE_HZ)
    signal = np.random.default_rng(0).normal(hum, 50, (CHANNELS, hum.size))
    packets = [(at, signal[:, at : at + PACKET].copy("F")) for at in range(0, hum.size, PACKET)]
    band = butter(4, (20, 450), "bandpass", fs=RATE_HZ, output="sos")

    def rolling() -> None:
        features = RollingFeatures(RATE_HZ, mains_hz=50)
        for packet in packets:
            list(features.push(*packet))

    def monitor() -> None:
        live = LiveMonitor(RATE_HZ, "uV", "sustained", Grid.parse("8x4"))
        for packet in packets:
            live.push(*packet)

    def floor() -> None:
        np.fft.rfft(sosfilt(band, signal).reshape(CHANNELS, -1, WINDOW))

    measures = {
        "features_realtime": partial(_realtime, rolling),
        "live_monitor_realtime": partial(_realtime, monitor),
        "filter_and_fft_realtime": partial(_realtime, floor),
    }
    if LIBEMG_PYTHON.exists():
        measures["libemg_realtime"] = _libemg_realtime
    else:
        print(f"LibEMG is left out: there is no {LIBEMG_PYTHON}.", file=sys.stderr)
    with threadpool_limits(1):
        rounds = [{name: measure() for name, measure in measures.items()} for _ in range(ROUNDS)]
    figures = {name: max(measured[name] for measured in rounds) for name in measures}
    if peer := figures.get("libemg_realtime"):
        figures["features_vs_libemg"] = figures["features_realtime"] / peer
    return figures


if __name__ == "__main__":
    for figure, value in run().items():
        print(f"{figure}: {value:.1f}")
