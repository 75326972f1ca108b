"""How fast a twin is built and run on one core, and the memory that a long stream takes."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from threadpoolctl import threadpool_limits

import twin

PEOPLE = 9
LONG_S = 600


def _build_and_run(trial: twin.Trial) -> tuple[float, float]:
    """The CPU seconds to build the person, and the seconds of signal for each CPU second after."""
    started = time.process_time()
    stream = twin.Stream(trial)
    built = time.process_time()
    simulated_s = sum(chunk.recording.duration_s for chunk in stream)
    return built - started, simulated_s / (time.process_time() - built)


def _long_stream() -> tuple[float, float]:
    """Ten minutes of a hold under 8 × 8 at 2048 Hz: its speed, and this process's peak in MB."""
    with threadpool_limits(1):
        _, speed = _build_and_run(twin.Trial(70, "sustained", 1, load=0.2, duration_s=LONG_S))
    return speed, _peak_mb()


def _peak_mb() -> float:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux, getrusage also counts the peak of the process that started this one.
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def run() -> dict[str, float]:
    with threadpool_limits(1):
        builds, speeds = zip(*map(_build_and_run, twin.cohort_trials(PEOPLE)), strict=True)
        hold = twin.Trial(25, "sustained", 1, grid="8x4", rate_hz=1000, duration_s=60)
        _, hold_speed = _build_and_run(hold)
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        long_speed, peak_mb = fresh.submit(_long_stream).result()
    return {
        "twin_build_s": median(builds),
        "twin_realtime": median(speeds),
        "twin_hold_realtime": hold_speed,
        "twin_8x8_realtime": long_speed,
        "twin_8x8_peak_mb": peak_mb,
    }


if __name__ == "__main__":
    for name, value in run().items():
        print(f"{name}: {value:.3g}")
