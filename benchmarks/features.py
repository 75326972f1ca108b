"""Rolling features on one core, beside LibEMG and beside the filter and transform alone.

32 channels at 1000 Hz in 125 ms packets; band-pass and notch; nine features over 250 ms windows.
Figures are multiples of real time, by CPU time. A shared machine changes pace by the second, so
all take short turns on one core, and each figure, the ratio too, is the median of the rounds.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import butter, sosfilt
from threadpoolctl import threadpool_limits

from scoring.grid import Grid
from scoring.live import LiveMonitor
from scoring.rolling import RollingFeatures

RATE_HZ, CHANNELS, SECONDS, PACKET, WINDOW = 1000, 32, 60, 125, 250
ROUNDS = 60
LIBEMG_PYTHON = Path("build/libemg/bin/python")  # `make bench` builds it: LibEMG needs numpy<2


def _realtime(work: Callable[[], object]) -> float:
    began_s = time.process_time()
    work()
    return SECONDS / (time.process_time() - began_s)


def _libemg(exits: ExitStack) -> Callable[[], float]:
    command = [LIBEMG_PYTHON, Path(__file__).with_name("libemg_peer.py")]
    peer = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    exits.enter_context(peer)

    def realtime() -> float:
        assert peer.stdout
        print(file=peer.stdin, flush=True)
        return float(peer.stdout.readline())

    return realtime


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

    measures: dict[str, Callable[[], float]] = {
        "filter_and_fft_realtime": partial(_realtime, floor),
        "live_monitor_realtime": partial(_realtime, monitor),
        "features_realtime": partial(_realtime, rolling),
    }
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with ExitStack() as exits, threadpool_limits(1):
        if LIBEMG_PYTHON.exists():
            measures["libemg_realtime"] = _libemg(exits)
        else:
            print(f"LibEMG is left out: there is no {LIBEMG_PYTHON}.", file=sys.stderr)
        rounds = [{name: measure() for name, measure in measures.items()} for _ in range(ROUNDS)]
    for one in rounds if "libemg_realtime" in measures else ():
        one["features_vs_libemg"] = one["features_realtime"] / one["libemg_realtime"]
    return {name: statistics.median(one[name] for one in rounds) for name in rounds[0]}


if __name__ == "__main__":
    for figure, value in run().items():
        print(f"{figure}: {value:.1f}")
