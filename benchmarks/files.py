"""Reading and scoring long files: how time and memory grow with length.

Each figure comes from a `myoclock analyze` process of its own. Times are CPU seconds.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from scoring.recording import Floats, Recording
from storage.export.signals import write_recording

RATE_HZ = 2048
# The ending, channels, and minutes of the shorter file. The longer lasts ten times that.
CASES = ((".bdf", 64, 6), (".csv", 8, 3))


class _Bursts:
    """Noise that is loud for two seconds in every five, made as it is read."""

    def __init__(self, channels: int, minutes: float) -> None:
        self.shape = channels, round(minutes * 60 * RATE_HZ)

    def read(self, start: int, stop: int) -> Floats:
        noise = np.random.default_rng(start).normal(size=(self.shape[0], stop - start + 7))
        coloured = sum(noise[:, lag : lag + stop - start] for lag in range(8))
        return np.asarray(coloured * np.where(np.arange(start, stop) / RATE_HZ % 5 < 2, 30, 2))


def _analyze(path: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    command = [sys.executable, "-m", "myoclock", "analyze", str(path), "--protocol", "cyclic"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"analyze failed on {path.name}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def run() -> dict[str, float]:
    figures = {}
    for suffix, channels, minutes in CASES:
        for length in (minutes, 10 * minutes):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"long{suffix}")
                write_recording(Recording(_Bursts(channels, length), RATE_HZ), path)
                name = f"analyze_{suffix[1:]}_{channels}ch_{length}min"
                figures[f"{name}_s"], figures[f"{name}_peak_mb"] = _analyze(path)
    return figures


if __name__ == "__main__":
    for figure, value in run().items():
        print(f"{figure}: {value:.1f}")
