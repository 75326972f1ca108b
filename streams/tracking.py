"""The state of one open recording: a fold over its events, so that anybody can replay it."""

from dataclasses import dataclass

from storage.assembly import FRAME_TYPES, Assembly
from storage.codec import Unreadable, event_id, event_types
from storage.events.base import Event, Logged
from storage.events.recordings import (
    Frame,
    Purpose,
    RecordingClosed,
    RecordingRequested,
    StreamStarted,
)
from streams.final_score import ScoreJob
from streams.live_streams import AGENT
from streams.set_aside import set_aside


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
        """Fold in one event, and return the note of it if it has to be set aside."""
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
        return []
