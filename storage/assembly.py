"""Puts a recording together from its frames, whatever their order and repeats."""

from typing import Any

from numpy.typing import NDArray
from sqlite_utils import Database

from scoring.errors import InputError
from scoring.protocols import Protocol
from scoring.recording import Recording
from storage.events.recordings import Frame, SamplesReceived, StreamEnded, StreamStarted
from storage.pieces import PayloadFile, Piece, Stream
from storage.reading import iter_events
from storage.tracks import Track, join

FRAME_TYPES = (StreamStarted, SamplesReceived, StreamEnded)


class Assembly:
    """A fold over the frames of one recording. Samples stay on disk."""

    def __init__(self) -> None:
        self.streams: dict[str, Stream] = {}
        self.frames = 0
        self._payloads = PayloadFile()

    def add(self, frame: Frame) -> bool:
        """Take a frame, and tell whether it was new."""
        stream = self.streams.setdefault(frame.probe_id, Stream())
        match frame:
            case SamplesReceived() if frame.sequence not in stream.pieces:
                stream.pieces.add(frame.sequence, self._payloads.add(frame))
            case StreamStarted() if stream.start is None:
                stream.start = frame
            case StreamEnded() if stream.end is None:
                stream.end = frame
            case _:
                return False
        self.frames += 1
        return True

    @property
    def whole(self) -> bool:
        streams = self.streams.values()
        announced = max((s.start.probe_count for s in streams if s.start), default=1)
        return len(streams) >= announced and all(stream.whole for stream in streams)

    @property
    def size(self) -> int:
        """The bytes of samples that have come."""
        return self._payloads.size

    def stored(self, piece: Piece) -> NDArray[Any]:
        """The samples of a piece as (rows, samples), before scaling."""
        return self._payloads.read(piece)

    def recording(self) -> tuple[Recording, Protocol]:
        """What has come so far, with NaN for what has not. Later frames do not change it."""
        tracks = [
            Track(stream.start, stream, self._payloads)
            for _, stream in sorted(self.streams.items())
            if stream.start
        ]
        if not tracks:
            raise InputError("The probe's start frame never came, so its samples cannot be read.")
        for track in tracks:
            track.check_arrived()
        return join(tracks, self._warnings(tracks)), tracks[0].start.protocol

    def _warnings(self, tracks: list[Track]) -> tuple[str, ...]:
        warnings = [warning for track in tracks for warning in track.layout.warnings]
        if absent := max(max(track.start.probe_count for track in tracks) - len(tracks), 0):
            warnings.append(f"{absent} of the recording's probes never started.")
        if not self.whole:
            warnings.append("The recording was closed before all of it had arrived.")
        return tuple(warnings)


def assemble(db: Database, recording_id: str) -> Assembly:
    """The frames of a logged recording; `.recording()` gives its samples and protocol."""
    assembly = Assembly()
    for logged in iter_events(db, types=FRAME_TYPES, recording_id=recording_id):
        assert isinstance(logged.event, Frame)
        assembly.add(logged.event)
    return assembly
