"""The state of one open recording: a fold over its events, so that anybody can replay it."""

from dataclasses import dataclass

import numpy as np

from scoring.live import LiveMonitor, LiveWindow
from storage.assembly import FRAME_TYPES, Assembly
from storage.codec import Unreadable, event_id, event_types
from storage.events.base import Event, Logged
from storage.events.recordings import (
    FeaturesComputed,
    Frame,
    Purpose,
    RecordingClosed,
    RecordingRequested,
    StreamStarted,
)
from storage.pieces import Stream
from streams.final_score import ScoreJob
from streams.set_aside import set_aside

AGENT = "features"


class _LiveStream:
    """Rolling features of one probe, as far as its frames have come without a hole."""

    def __init__(self, start: StreamStarted) -> None:
        self._start = start
        layout = start.layout
        self._monitor = LiveMonitor(layout.rate_hz, layout.unit, start.protocol, layout.grid)
        self._next_sequence = 1

    def advance(self, stream: Stream, assembly: Assembly) -> list[Event]:
        layout, windows = self._start.layout, []
        while piece := stream.pieces.get(self._next_sequence):
            self._next_sequence += 1
            if piece.rows == layout.rows:
                emg = layout.scaled(assembly.stored(piece))[: len(layout.names)]
                windows += self._monitor.push(piece.first_sample, emg)
        return [self._event(window) for window in windows]

    def _event(self, window: LiveWindow) -> FeaturesComputed:
        start = self._start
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


@dataclass(eq=False)
class OpenRecording:
    """A recording that awaits frames. `touched_at` is when this process last heard of it."""

    patient_id: str
    recording_id: str
    started_at: float
    touched_at: float
    purpose: Purpose = "test"

    def __post_init__(self) -> None:
        self.assembly = Assembly()
        self._live: dict[str, _LiveStream | None] = {}
        self._unusable: set[str] = set()
        self._closed_at_frames = -1

    @property
    def frames(self) -> int:
        """How many different frames have come, as the log counts them."""
        return self.assembly.frames + len(self._unusable)

    @property
    def due(self) -> bool:
        """Whether to score now. A closing that later frames have overtaken does not count."""
        return self.assembly.whole or self._closed_at_frames == self.frames

    def job(self) -> ScoreJob:
        ids = self.patient_id, self.recording_id
        return ScoreJob(*ids, self.frames, self.purpose, self.started_at, self.assembly)

    def take(self, logged: Logged) -> list[Event]:
        """Fold in one event, and return the events that follow from it."""
        event = logged.event
        if isinstance(event, Unreadable):
            if event_types()[event.type] in FRAME_TYPES:
                self._unusable.add(event.id)
        elif isinstance(event, RecordingRequested):
            self.purpose = event.purpose
        elif isinstance(event, RecordingClosed):
            self._closed_at_frames = max(self._closed_at_frames, event.frames)
        elif isinstance(event, Frame) and event.patient_id == self.patient_id:
            return self._take_frame(event)
        return []

    def _take_frame(self, frame: Frame) -> list[Event]:
        try:
            if not self.assembly.add(frame):
                return []
        except OSError:
            raise
        except Exception as error:
            self._unusable.add(event_id(frame))
            return [set_aside(AGENT, frame, error)]
        if isinstance(frame, StreamStarted) and frame.recorded_at is not None:
            self.started_at = frame.recorded_at
        try:
            return self._advance(frame)
        except OSError:
            raise
        except Exception as error:
            self._live[frame.probe_id] = None  # The final score does not need the live figures.
            return [set_aside(AGENT, frame, error)]

    def _advance(self, frame: Frame) -> list[Event]:
        if isinstance(frame, StreamStarted):
            self._live[frame.probe_id] = _LiveStream(frame)
        live = self._live.get(frame.probe_id)
        return live.advance(self.assembly.streams[frame.probe_id], self.assembly) if live else []
