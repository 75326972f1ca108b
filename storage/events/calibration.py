"""The outcome of a guided rest and maximal effort."""

from scoring.calibration import Calibration
from storage.events.base import RecordingEvent


class CalibrationRecorded(RecordingEvent):
    """Holds a `calibration`, or the `reason` why the recording gave none."""

    frames: int
    calibration: Calibration | None = None
    reason: str | None = None

    def key(self) -> str:
        return f"{self.recording_id}:{self.frames}"
