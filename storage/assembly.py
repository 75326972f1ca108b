"""Puts a recording together from its frames, whatever their order and repeats."""

import math
import os
import tempfile
import weakref
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from sqlite_utils import Database

from scoring.errors import InputError
from scoring.protocols import Protocol
from scoring.recording import Floats, Recording
from storage.events.recordings import Frame, SamplesReceived, StreamEnded, StreamStarted
from storage.reading import iter_events

FRAME_TYPES = (StreamStarted, SamplesReceived, StreamEnded)
SPARSE_AFTER_S = 600
LEAST_ARRIVED = 0.02


class Piece(NamedTuple):
    """Where the samples of one frame belong, and where they are kept."""

    first_sample: int
    samples: int
    rows: int
    dtype: str
    file_offset: int


class _PayloadFile:
    """Frame payloads in a nameless temporary file, which any thread may read."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.size = 0
        weakref.finalize(self, self._file.close)

    def __reduce__(self) -> tuple[type["_PayloadFile"], tuple[()], bytes]:
        """A scoring process gets a copy."""
        return _PayloadFile, (), os.pread(self._file.fileno(), self.size, 0)

    def __setstate__(self, payloads: bytes) -> None:
        self._append(payloads)

    def _append(self, data: bytes) -> None:
        written = 0
        while written < len(data):
            written += os.pwrite(self._file.fileno(), data[written:], self.size + written)
        self.size += written

    def add(self, frame: SamplesReceived) -> Piece:
        stored, offset = frame.stored(), self.size
        self._append(frame.payload)
        return Piece(frame.first_sample, stored.shape[1], frame.rows, stored.dtype.str, offset)

    def read(self, piece: Piece) -> Floats:
        size = piece.samples * piece.rows * np.dtype(piece.dtype).itemsize
        data = os.pread(self._file.fileno(), size, piece.file_offset)
        return np.frombuffer(data, piece.dtype).reshape(-1, piece.rows).T.astype(np.float64)


@dataclass
class Stream:
    """What one probe has sent. `pieces` is keyed by sequence number."""

    start: StreamStarted | None = None
    end: StreamEnded | None = None
    pieces: dict[int, Piece] = field(default_factory=dict)

    @property
    def whole(self) -> bool:
        return bool(self.start and self.end and len(self.pieces) >= self.end.sequence - 1)


class Assembly:
    """A fold over the frames of one recording. Samples stay on disk."""

    def __init__(self) -> None:
        self.streams: dict[str, Stream] = {}
        self.frames = 0
        self._payloads = _PayloadFile()

    def add(self, frame: Frame) -> bool:
        """Take a frame, and tell whether it was new."""
        stream = self.streams.setdefault(frame.probe_id, Stream())
        match frame:
            case SamplesReceived() if frame.sequence not in stream.pieces:
                stream.pieces[frame.sequence] = self._payloads.add(frame)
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

    def stored(self, piece: Piece) -> Floats:
        """The samples of a piece as (rows, samples), before scaling."""
        return self._payloads.read(piece)

    def recording(self) -> tuple[Recording, Protocol]:
        """What has come so far, with NaN for what has not. Later frames do not change it."""
        tracks = [
            _Track(stream.start, stream, self._payloads)
            for _, stream in sorted(self.streams.items())
            if stream.start
        ]
        if not tracks:
            raise InputError("The probe's start frame never came, so its samples cannot be read.")
        for track in tracks:
            track.check_arrived()
        return _join(tracks, self._warnings(tracks)), tracks[0].start.protocol

    def _warnings(self, tracks: list["_Track"]) -> tuple[str, ...]:
        warnings = [warning for track in tracks for warning in track.layout.warnings]
        if absent := max(max(track.start.probe_count for track in tracks) - len(tracks), 0):
            warnings.append(f"{absent} of the recording's probes never started.")
        if not self.whole:
            warnings.append("The recording was closed before all of it had arrived.")
        return tuple(warnings)


class _Track:
    """One probe's samples on the recording's time axis."""

    def __init__(self, start: StreamStarted, stream: Stream, payloads: _PayloadFile) -> None:
        self.start, self.layout, self._payloads = start, start.layout, payloads
        fitting = (piece for _, piece in sorted(stream.pieces.items()))
        self._pieces = [piece for piece in fitting if piece.rows == self.layout.rows]
        firsts = np.array([piece.first_sample for piece in self._pieces], dtype=np.int64)
        self._firsts = firsts + start.offset_samples
        self._stops = self._firsts + np.array([piece.samples for piece in self._pieces], np.int64)
        announced = start.offset_samples + (stream.end.sample_count if stream.end else 0)
        self.samples = int(self._stops.max(initial=announced))

    def check_arrived(self) -> None:
        """Refuse to spend minutes on hours of nothing, which one stray index can claim."""
        arrived, rate_hz = int((self._stops - self._firsts).sum()), self.layout.rate_hz
        if self.samples > max(SPARSE_AFTER_S * rate_hz, arrived / LEAST_ARRIVED):
            raise InputError(
                f"The probe's sample numbers span {self.samples / rate_hz:.0f} s, "
                f"but only {arrived / rate_hz:.1f} s of samples arrived."
            )

    def read(self, start: int, stop: int) -> Floats:
        span = np.full((self.layout.rows, stop - start), np.nan)
        for index in np.flatnonzero((self._firsts < stop) & (self._stops > start)):
            first = int(self._firsts[index])
            low, high = max(first, start), min(int(self._stops[index]), stop)
            stored = self._payloads.read(self._pieces[index])
            span[:, low - start : high - start] = stored[:, low - first : high - first]
        return self.layout.scaled(span)


class _Rows:
    """A `SampleSource` over some rows of some tracks."""

    def __init__(self, parts: list[tuple[_Track, int, int]], samples: int) -> None:
        self._parts = parts
        self.shape = sum(count for _, _, count in parts), samples

    def read(self, start: int, stop: int) -> Floats:
        return np.vstack(
            [track.read(start, stop)[first : first + count] for track, first, count in self._parts]
        )


def _join(tracks: list[_Track], warnings: tuple[str, ...]) -> Recording:
    """Stack the probes' EMG. Acceleration and force come from the first probe that has them."""
    layout, samples = tracks[0].layout, max(track.samples for track in tracks)
    for other in (track.layout for track in tracks):
        if not math.isclose(other.rate_hz, layout.rate_hz) or other.unit != layout.unit:
            raise InputError(
                f"One probe sent {layout.unit} at {layout.rate_hz:g} Hz and another {other.unit} "
                f"at {other.rate_hz:g} Hz. The probes of one recording must agree."
            )
    moving = [
        (track, len(track.layout.names), track.layout.acceleration_axes)
        for track in tracks
        if track.layout.acceleration_axes
    ]
    loaded = [(track, track.layout.rows - 1, 1) for track in tracks if track.layout.has_force]
    return Recording(
        emg=_Rows([(track, 0, len(track.layout.names)) for track in tracks], samples),
        rate_hz=layout.rate_hz,
        unit=layout.unit,
        names=_channel_names(tracks),
        grid=layout.grid if len(tracks) == 1 else None,
        muscles=tuple(muscle for track in tracks for muscle in _muscles(track)),
        acceleration=_Rows(moving[:1], samples) if moving else None,
        force=_Rows(loaded[:1], samples) if loaded else None,
        force_unit=loaded[0][0].layout.force_unit if loaded else "",
        warnings=warnings,
    )


def _channel_names(tracks: list[_Track]) -> tuple[str, ...]:
    names = tuple(name for track in tracks for name in track.layout.names)
    if len(tracks) == 1 or len(set(names)) == len(names):
        return names
    return tuple(
        f"{track.start.probe_id} {name}" for track in tracks for name in track.layout.names
    )


def _muscles(track: _Track) -> tuple[str, ...]:
    muscles = track.layout.muscles or ("",)
    return muscles * len(track.layout.names) if len(muscles) == 1 else muscles


def assemble(db: Database, recording_id: str) -> Assembly:
    """The frames of a logged recording; `.recording()` gives its samples and protocol."""
    assembly = Assembly()
    for logged in iter_events(db, types=FRAME_TYPES, recording_id=recording_id):
        assert isinstance(logged.event, Frame)
        assembly.add(logged.event)
    return assembly
