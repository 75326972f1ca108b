"""`myoclock analyze` on 30 s grid recordings, start-up included. The budget is 3 s.

Also the CPU time that a running server spends on the final score of one sit-to-stand test.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

import twin
from benchmarks.ward import Timed, simulated_tests
from gateway.wire.frames import Frame, as_event
from storage.assembly import Assembly
from storage.events.recordings import RecordingScored
from storage.export.signals import write_recording
from streams.final_score import ScoreJob, Subject, final_events

RUNS = 5
# The thesis's 8 × 4 grid at 1000 Hz, with a muscle age; and 8 × 8 at 2048 Hz, with core shape.
CASES = {"analyze_30s_grid_s": "sit-to-stand", "analyze_30s_64_channel_hold_s": "sustained"}


def _seconds(path: Path, protocol: str) -> float:
    command = [sys.executable, "-m", "myoclock", "analyze", str(path), "--protocol", protocol]
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def _job(test: list[Timed]) -> ScoreJob:
    assembly = Assembly()
    for sequence, (_, body) in enumerate(test):
        assembly.add(as_event(Frame("test", 1, sequence, body), "probe", "patient"))
    return ScoreJob("patient", "test", assembly.frames, "test", 0.0, assembly)


def _cpu_s(jobs: list[ScoreJob]) -> float:
    start = time.process_time()
    for job in jobs:
        (event,) = final_events(job, Subject(), None)
        if not (isinstance(event, RecordingScored) and event.result.scores.mfa):
            raise RuntimeError(f"A test got no muscle age: {event!r}")
    return (time.process_time() - start) / len(jobs)


def run() -> dict[str, float]:
    """The median wall-clock time of each case, and the median CPU time of a final score."""
    jobs = [_job(test) for test in simulated_tests()]
    with threadpool_limits(1):
        _cpu_s(jobs[:1])
        figures = {"final_score_cpu_s": statistics.median(_cpu_s(jobs) for _ in range(RUNS))}
    with tempfile.TemporaryDirectory() as folder:
        for name, protocol in CASES.items():
            path = Path(folder, f"{protocol}.bdf")
            write_recording(twin.simulate(60, protocol, seed=1, duration_s=30).recording, path)
            figures[name] = statistics.median(_seconds(path, protocol) for _ in range(RUNS))
    return figures


if __name__ == "__main__":
    for name, value in run().items():
        print(f"{name}: {value:.3f}")
