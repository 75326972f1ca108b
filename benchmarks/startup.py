"""The time from starting `myoclock serve` until it is ready, on an empty log and on a long one."""

import asyncio
import statistics
import tempfile
import time
from pathlib import Path

from storage.events.base import new_id
from storage.events.recordings import RecordingScored
from storage.log import EventLog
from storage.reading import last_position
from streams import alert_feed, log_feed
from tests.support.care_circle import result
from tests.support.frames import bursts, frames_of
from tests.support.processes import Server
from tests.support.ward import admit

PATIENTS, WEEKS, RUNS = 1000, 52, 8


def _fill(data: Path) -> int:
    """A year of weekly tests, each with a few short frames, that the agents have dealt with."""
    beds, samples, scored = admit(data, PATIENTS), bursts(1, channels=1), result(60)
    frames = frames_of(samples, cuts=range(0, 1000, 50))[:6]
    with EventLog(data) as log, log.transaction():
        for bed in beds:
            for _ in range(WEEKS):
                ids = {"patient_id": bed.patient_id, "recording_id": new_id()}
                log.append(frame.model_copy(update=ids) for frame in frames)
                log.append([RecordingScored(**ids, result=scored, frames=len(frames))])
        for consumer in (alert_feed.CONSUMER, log_feed.CONSUMER):
            log.advance(consumer, last_position(log.db))
        return last_position(log.db)


def _start_s(folder: Path) -> float:
    with Server(folder, "--mqtt-port", "0") as server:
        began_s = time.perf_counter()
        asyncio.run(server.start())
        return time.perf_counter() - began_s


def run() -> dict[str, float]:
    """Medians. The two logs take turns, since a shared machine changes pace."""
    with tempfile.TemporaryDirectory() as name:
        empty, long = Path(name, "empty"), Path(name, "long")
        events = _fill(long / "data")
        turns = [(_start_s(empty), _start_s(long)) for _ in range(RUNS)]
    empty_s, long_s = map(statistics.median, zip(*turns, strict=True))
    return {
        "startup_long_log_events": events,
        "startup_empty_log_s": empty_s,
        "startup_long_log_s": long_s,
    }
