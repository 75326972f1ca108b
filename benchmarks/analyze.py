"""`myoclock analyze` on 30 s grid recordings, start-up included. The budget is 3 s."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import twin
from storage.export.signals import write_recording

RUNS = 5
# The thesis's 8 × 4 grid at 1000 Hz, with a muscle age; and 8 × 8 at 2048 Hz, with core shape.
CASES = {"analyze_30s_grid_s": "sit-to-stand", "analyze_30s_64_channel_hold_s": "sustained"}


def _seconds(path: Path, protocol: str) -> float:
    command = [sys.executable, "-m", "myoclock", "analyze", str(path), "--protocol", protocol]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def run() -> dict[str, float]:
    """The median wall-clock time of each case."""
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, protocol in CASES.items():
            path = Path(folder, f"{protocol}.bdf")
            write_recording(twin.simulate(60, protocol, seed=1, duration_s=30).recording, path)
            figures[name] = statistics.median(_seconds(path, protocol) for _ in range(RUNS))
    return figures


if __name__ == "__main__":
    for name, value in run().items():
        print(f"{name}: {value:.2f}")
