"""Cuts recordings into frame bodies, in the narrowest sample type that loses nothing."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gateway.wire.bodies import DTYPES, End, Samples, Start
from gateway.wire.limits import MAX_FRAME_BYTES, check_length
from scoring.errors import InputError
from scoring.protocols import Protocol
from scoring.recording import Floats, Recording, read_span
from storage.events.recordings import SampleType

BLOCK_VALUES = 2**18
_FRAME_VALUES = (MAX_FRAME_BYTES - 64) // 8


def describe(recording: Recording, protocol: Protocol, *, whole: bool = False) -> Start:
    """The start frame's body for a source that begins with `recording`.

    Scales can be found only if that is the `whole` of it.
    """
    muscles = recording.muscles[:1] if len(set(recording.muscles)) == 1 else recording.muscles
    start = Start.checked(
        protocol=protocol,
        rate_hz=recording.rate_hz,
        unit=recording.unit,
        names=recording.names,
        muscles=muscles if any(muscles) else (),
        grid=recording.grid,
        acceleration_axes=0 if recording.acceleration is None else recording.acceleration.shape[0],
        has_force=recording.force is not None,
        force_unit=recording.force_unit,
        warnings=recording.warnings,
    )
    check_length(recording.samples, start.rows)
    return start.model_copy(update={"scales": _exact_scales(recording)}) if whole else start


def blocks(recording: Recording, multiple_of: int = 1) -> Iterator[Floats]:
    """All rows of `recording` in a frame's order, a few megabytes at a time. Infinity is lost."""
    signals = [s for s in (recording.emg, recording.acceleration, recording.force) if s is not None]
    step = max(BLOCK_VALUES // recording.channels // multiple_of, 1) * multiple_of
    for first in range(0, recording.samples, step):
        block = np.vstack([read_span(signal, first, first + step) for signal in signals])
        block[np.isinf(block)] = np.nan
        yield block


def _exact_scales(recording: Recording) -> tuple[float, ...]:
    """The converter step of each row, if every sample is exactly a whole number of steps."""
    steps = None
    for block in blocks(recording):
        steps = np.array([[_step(row)] for row in block]) if steps is None else steps
        if not _whole_steps(block, steps):
            return ()
    return () if steps is None or (steps == 1).all() else tuple(steps.ravel().tolist())


def _step(row: Floats) -> float:
    """A value of one step is exact if it occurs; the gap between two values may be rounded."""
    levels = np.unique(np.abs(np.append(row[~np.isnan(row)], 0.0)))
    if np.array_equal(levels, np.rint(levels)):
        return 1.0
    gap = float(np.diff(levels).min())
    return float(levels[1]) if levels[1] < 1.5 * gap else gap


def _whole_steps(block: Floats, steps: Floats) -> bool:
    with np.errstate(over="ignore"):
        counts = np.rint(block / steps)
    fits = not (np.abs(counts) >= 2**31).any() and steps.max() < 1e12
    return bool(fits) and np.array_equal(counts * steps, block, equal_nan=True)


def narrowest(values: Floats) -> tuple[SampleType, NDArray[Any]]:
    """`values` in the smallest type that holds each of them exactly."""
    for name in ("int16", "int32", "float32"):
        with np.errstate(invalid="ignore", over="ignore"):
            narrow = values.astype(DTYPES[name])
        if np.array_equal(narrow, values, equal_nan=name == "float32"):
            return name, narrow
    return "float64", values.astype(DTYPES["float64"], copy=False)


class Packer:
    """Turns the consecutive pieces of one stream into bodies of at most `frame_s` each."""

    def __init__(self, start: Start, frame_s: float) -> None:
        self._start = start
        self._scales = np.array(start.scales)[:, None] if start.scales else None
        self._frame_samples = min(round(frame_s * start.rate_hz), _FRAME_VALUES // start.rows)
        self.samples = 0

    def bodies(self, piece: Recording) -> Iterator[list[Samples]]:
        """The bodies of `piece`, a block at a time."""
        check_length(self.samples + piece.samples, self._start.rows)
        for block in blocks(piece, self._frame_samples):
            if (len(block), piece.rate_hz) != (self._start.rows, self._start.rate_hz):
                raise InputError("The source changed its channels or its rate in mid-recording.")
            stored = block if self._scales is None else np.rint(block / self._scales)
            firsts = range(0, block.shape[1], self._frame_samples)
            yield [self._body(stored[:, first : first + self._frame_samples]) for first in firsts]

    def end(self) -> End:
        return End(self.samples)

    def _body(self, stored: Floats) -> Samples:
        sample_type, values = narrowest(stored)
        first_sample, self.samples = self.samples, self.samples + stored.shape[1]
        return Samples(first_sample, len(stored), sample_type, values.T.tobytes())
