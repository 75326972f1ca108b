"""Lays probes' samples on one time axis, as a `Recording` that is read from disk."""

import math

import numpy as np

from scoring.errors import InputError
from scoring.recording import Floats, Recording
from storage.events.recordings import StreamStarted
from storage.pieces import PayloadFile, Stream

SPARSE_AFTER_S = 600
LEAST_ARRIVED = 0.02


class Track:
    """One probe's samples on the recording's time axis."""

    def __init__(self, start: StreamStarted, stream: Stream, payloads: PayloadFile) -> None:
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

    def __init__(self, parts: list[tuple[Track, int, int]], samples: int) -> None:
        self._parts = parts
        self.shape = sum(count for _, _, count in parts), samples

    def read(self, start: int, stop: int) -> Floats:
        parts = [
            track.read(start, stop)[first : first + count] for track, first, count in self._parts
        ]
        return parts[0] if len(parts) == 1 else np.vstack(parts)


def join(tracks: list[Track], warnings: tuple[str, ...]) -> Recording:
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


def _channel_names(tracks: list[Track]) -> tuple[str, ...]:
    names = tuple(name for track in tracks for name in track.layout.names)
    if len(tracks) == 1 or len(set(names)) == len(names):
        return names
    return tuple(
        f"{track.start.probe_id} {name}" for track in tracks for name in track.layout.names
    )


def _muscles(track: Track) -> tuple[str, ...]:
    muscles = track.layout.muscles or ("",)
    return muscles * len(track.layout.names) if len(muscles) == 1 else muscles
