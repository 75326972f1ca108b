"""Turns each probe's samples into the events of its rolling windows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scoring.live import LiveMonitor, LiveWindow
from storage.events.base import Event
from storage.events.recordings import FeaturesComputed, StreamStarted
from streams.set_aside import set_aside

AGENT = "features"


@dataclass(frozen=True)
class Run:
    """The next frames of stream `key`, each as its first sample and its stored (rows, samples).

    The first run of a stream brings its `start`.
    """

    key: int
    start: StreamStarted | None
    frames: list[tuple[int, NDArray[Any]]]


class LiveStreams:
    """A monitor for each stream. One that raises is dropped: the final score does not need it."""

    def __init__(self) -> None:
        self._open: dict[int, tuple[StreamStarted, LiveMonitor]] = {}

    def take(self, run: Run) -> list[Event]:
        start, monitor = self._open.get(run.key, (run.start, None))
        if start is None:
            return []
        layout, events = start.layout, list[Event]()
        try:
            if monitor is None:
                monitor = LiveMonitor(layout.rate_hz, layout.unit, start.protocol, layout.grid)
                self._open[run.key] = start, monitor
            for first_sample, stored in run.frames:
                emg = layout.scaled(stored)[: len(layout.names)]
                events += [_event(start, window) for window in monitor.push(first_sample, emg)]
        except Exception as error:
            self.drop(run.key)
            events.append(set_aside(AGENT, start, error))
        return events

    def drop(self, *keys: int) -> None:
        for key in keys:
            self._open.pop(key, None)


def _event(start: StreamStarted, window: LiveWindow) -> FeaturesComputed:
    offset_s = start.offset_samples / start.layout.rate_hz
    return FeaturesComputed(
        patient_id=start.patient_id,
        recording_id=start.recording_id,
        probe_id=start.probe_id,
        index=window.index,
        start_s=offset_s + window.start_s,
        end_s=offset_s + window.end_s,
        unit=start.layout.unit,
        rms=window.rms,
        arv=window.arv,
        mnf_hz=window.mnf_hz,
        mdf_hz=window.mdf_hz,
        quality=window.quality,
        active=window.active,
        contractions=window.contractions,
        fatigue=window.fatigue,
        trace=window.trace,
        payload=np.asarray(window.features, "<f4").tobytes(),
    )
