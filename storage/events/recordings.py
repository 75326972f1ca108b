"""The events of a recording, from the request to the score."""

from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from scoring.grid import Grid
from scoring.protocols import Protocol
from scoring.recording import Floats, Unit
from scoring.result import Result
from storage.events.base import Event, PayloadEvent, RecordingEvent

Purpose = Literal["test", "calibration", "contact-check"]
SampleType = Literal["int16", "int32", "float32", "float64"]


class Layout(BaseModel):
    """A probe's rows, in order: EMG channels, acceleration axes (m/s²), then force.

    A row's value is its stored sample times its entry in `scales`; no scales means 1.
    """

    model_config = ConfigDict(frozen=True)

    rate_hz: float
    unit: Unit
    names: tuple[str, ...]
    muscles: tuple[str, ...] = ()
    grid: Grid | None = None
    acceleration_axes: int = 0
    has_force: bool = False
    force_unit: str = ""
    scales: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.names) + self.acceleration_axes + self.has_force

    def scaled(self, stored: NDArray[Any]) -> Floats:
        """Stored (rows, samples) as physical values."""
        values = np.asarray(stored, dtype=np.float64)
        return values * np.array(self.scales)[:, None] if self.scales else values


class RecordingRequested(RecordingEvent):
    """Somebody asked probes to record. `muscles` holds one name for each probe."""

    probe_ids: tuple[str, ...]
    muscles: tuple[str, ...]
    protocol: Protocol
    purpose: Purpose = "test"

    def key(self) -> str:
        return self.recording_id


class RecordingStopRequested(RecordingEvent):
    probe_ids: tuple[str, ...]


class StreamStarted(RecordingEvent):
    """Frame 0 of one of the `probe_count` probes of a recording.

    The probe's first sample is sample `offset_samples` of the recording. `recorded_at` is set only
    for an uploaded file that was made earlier; a probe's clock is never used.
    """

    probe_id: str
    protocol: Protocol
    layout: Layout
    probe_count: int = 1
    offset_samples: int = 0
    recorded_at: float | None = None

    def key(self) -> str:
        return f"{self.recording_id}:{self.probe_id}"


class SamplesReceived(PayloadEvent):
    """Frame `sequence` (from 1) of a probe. The payload is little-endian, sample after sample.

    Samples that the probe lost show as a jump in `first_sample`, or as NaN.
    """

    probe_id: str
    sequence: int
    first_sample: int
    rows: int
    sample_type: SampleType

    def key(self) -> str:
        return f"{self.recording_id}:{self.probe_id}:{self.sequence}"

    def stored(self) -> NDArray[Any]:
        """The samples as (rows, samples), before scaling."""
        dtype = np.dtype(self.sample_type).newbyteorder("<")
        return np.frombuffer(self.payload, dtype).reshape(-1, self.rows).T


class StreamEnded(RecordingEvent):
    """A probe's last frame. Its stream is whole once frames 0 to `sequence` have all come."""

    probe_id: str
    sequence: int
    sample_count: int

    def key(self) -> str:
        return f"{self.recording_id}:{self.probe_id}"


Frame = StreamStarted | SamplesReceived | StreamEnded


class RecordingClosed(RecordingEvent):
    """No more frames are expected for now: score the `frames` that came."""

    frames: int

    def key(self) -> str:
        return f"{self.recording_id}:{self.frames}"


class FeaturesComputed(PayloadEvent):
    """One rolling window of one probe. The figures are means over its good channels.

    `trace` is the window's signal on the display channel, as (lowest, highest) pairs in a row.
    The payload is float32 (features, channels), in the order of `scoring.rolling.FEATURES`.
    """

    probe_id: str
    index: int
    start_s: float
    end_s: float
    unit: Unit
    rms: float | None
    arv: float | None
    mnf_hz: float | None
    mdf_hz: float | None
    quality: tuple[str, ...]
    active: bool
    contractions: int
    fatigue: float | None
    trace: tuple[float, ...]

    def key(self) -> str:
        return f"{self.recording_id}:{self.probe_id}:{self.index}"

    def by_channel(self) -> NDArray[np.float32]:
        """Every feature of every channel, as (features, channels)."""
        return np.frombuffer(self.payload, "<f4").reshape(-1, len(self.quality))


class RecordingScored(RecordingEvent):
    """The result from the first `frames` frames. A later one supersedes it; both are kept.

    `rescored_with` names the method and models of a rescoring, and is empty otherwise.
    """

    result: Result
    frames: int = 0
    rescored_with: str = ""

    def key(self) -> str:
        return f"{self.recording_id}:{self.frames}:{self.rescored_with}"


class ScoringRefused(RecordingEvent):
    """The first `frames` frames do not make a recording that can be scored."""

    frames: int
    reason: str

    def key(self) -> str:
        return f"{self.recording_id}:{self.frames}"


class EventSetAside(Event):
    """An event made an agent raise, and the agent went on without it."""

    agent: str
    event_id: str
    recording_id: str | None = None
    error: str

    def key(self) -> str:
        return f"{self.agent}:{self.event_id}"
