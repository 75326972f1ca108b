"""Where rolling features are computed: in a process of their own, or else on the event loop."""

import asyncio
import gc
import logging
import time
import weakref
from collections.abc import AsyncIterator, Callable, Collection, Iterator
from dataclasses import dataclass
from importlib import import_module
from itertools import count

from storage.events.base import Event
from storage.pieces import Stream
from streams.live_streams import LiveStreams, Run
from streams.processes import Helper
from streams.tracking import OpenRecording

logger = logging.getLogger(__name__)

RUN_FRAMES = 32  # of one stream at a time, which bounds memory when a hole is filled
SLICE_S = 0.01

_Work = tuple[list[Run], list[int]]  # with the keys of the streams that have ended


@dataclass
class _Cursor:
    """How far the monitor of stream `key` has come. Frame 0 is the start."""

    key: int
    sequence: int = 0


class Monitors:
    """If the process fails, the event loop takes over, from the first frame of each recording."""

    def __init__(self, own_process: bool) -> None:
        self._own_process = own_process
        self._helper: Helper[_Work, list[Event]] | None = None
        self._here = LiveStreams()
        self._keys = count()
        self._cursors = weakref.WeakKeyDictionary[OpenRecording, dict[str, _Cursor]]()
        self._ended: list[int] = []

    def warm_up(self) -> None:
        """Start the process, or else import now what the first frame would stall on."""
        if self._own_process:
            self._helper = Helper(_prepare)
        else:
            import_module("scipy.signal")

    async def advance(self, recordings: Collection[OpenRecording]) -> AsyncIterator[list[Event]]:
        """The new windows of `recordings`, as far as their frames have come without a hole."""
        while runs := [run for recording in recordings for run in self._runs(recording)]:
            ended = [self._ended.pop() for _ in range(len(self._ended))]
            if self._helper is None:
                yield await self._take_here(runs, ended)
                continue
            try:
                yield await self._helper.ask((runs, ended))
            except (EOFError, OSError) as error:
                logger.error("The live process failed (%r); the server stands in.", error)
                self.close()
                self._cursors.clear()

    def close(self) -> None:
        if self._helper:
            self._helper.close()
            self._helper = None

    def _runs(self, recording: OpenRecording) -> Iterator[Run]:
        cursors = self._cursors.setdefault(recording, {})
        for probe_id, stream in recording.assembly.streams.items():
            if probe_id not in cursors:
                cursors[probe_id] = cursor = _Cursor(next(self._keys))
                weakref.finalize(cursor, self._ended.append, cursor.key)
            if run := _next_run(recording, stream, cursors[probe_id]):
                yield run

    async def _take_here(self, runs: list[Run], ended: list[int]) -> list[Event]:
        """In slices. A thread would trade the interpreter at every NumPy call."""
        self._here.drop(*ended)
        events, pause_at = list[Event](), time.monotonic() + SLICE_S
        for run in runs:
            events += self._here.take(run)
            if time.monotonic() > pause_at:
                await asyncio.sleep(0)
                pause_at = time.monotonic() + SLICE_S
        return events


def _next_run(recording: OpenRecording, stream: Stream, cursor: _Cursor) -> Run | None:
    first = max(cursor.sequence, 1)
    if stream.start is None or first not in stream.pieces:
        return None
    run = Run(cursor.key, None if cursor.sequence else stream.start, [])
    for sequence in range(first, first + RUN_FRAMES):
        if (piece := stream.pieces.get(sequence)) is None:
            break
        cursor.sequence = sequence + 1
        if piece.rows == stream.start.layout.rows:
            run.frames.append((piece.first_sample, recording.assembly.stored(piece)))
    return run


def _prepare() -> Callable[[_Work], list[Event]]:
    import_module("scipy.signal")
    gc.freeze()
    streams = LiveStreams()

    def take(work: _Work) -> list[Event]:
        runs, ended = work
        streams.drop(*ended)
        return [event for run in runs for event in streams.take(run)]

    return take
