"""One recording of surface EMG, with what is known about it."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from scoring.errors import InputError
from scoring.grid import Grid
from scoring.protocols import muscle_name

Floats = NDArray[np.float64]
Unit = Literal["uV", "counts"]


@runtime_checkable
class SampleSource(Protocol):
    """Samples that stay out of memory until a span of them is read."""

    @property
    def shape(self) -> tuple[int, int]: ...

    def read(self, start: int, stop: int) -> Floats:
        """Samples `start` to `stop`, as (channels, samples)."""


Signal = Floats | SampleSource


def read_span(signal: Signal, start: int = 0, stop: int | None = None) -> Floats:
    """A span of `signal` as C-ordered float64 (channels, samples), cut to the signal's length."""
    length = signal.shape[1]
    start = min(max(start, 0), length)
    stop = length if stop is None else min(max(stop, start), length)
    span = signal[:, start:stop] if isinstance(signal, np.ndarray) else signal.read(start, stop)
    return np.ascontiguousarray(span, dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Recording:
    """EMG and its companions, all (channels, samples) at `rate_hz`. A lost sample is NaN.

    Attributes:
        emg: in microvolts, or in raw counts when `unit` says so.
        names: one for each EMG channel; "1", "2", ... if left out.
        grid: the layout of a monopolar grid; None for separate bipolar channels.
        muscles: the muscle under each channel, "" where unknown. A single name covers all.
        acceleration: of the trunk, 1 to 3 axes, in m/s², gravity included or not.
        force: one row of force or torque, in `force_unit`.
        warnings: what the source noticed; they are repeated in the result.
    """

    emg: Signal
    rate_hz: float
    unit: Unit = "uV"
    names: tuple[str, ...] = ()
    grid: Grid | None = None
    muscles: tuple[str, ...] = ()
    acceleration: Signal | None = None
    force: Signal | None = None
    force_unit: str = ""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in ("emg", "acceleration", "force"):
            signal = getattr(self, field)
            if signal is not None and not isinstance(signal, SampleSource):
                object.__setattr__(self, field, _as_rows(field, signal))
        numbers = tuple(str(number + 1) for number in range(self.channels))
        muscles = (self.muscles,) if isinstance(self.muscles, str) else tuple(self.muscles) or ("",)
        muscles = muscles * self.channels if len(muscles) == 1 else muscles
        object.__setattr__(self, "rate_hz", float(self.rate_hz))
        object.__setattr__(self, "names", tuple(self.names) or numbers)
        object.__setattr__(self, "muscles", tuple(muscle_name(muscle) for muscle in muscles))
        self._check()

    def _check(self) -> None:
        if not (math.isfinite(self.rate_hz) and self.rate_hz > 0):
            raise InputError(f"rate_hz is {self.rate_hz:g}, but must be above 0.")
        if self.unit not in ("uV", "counts"):
            raise InputError(f"unit is {self.unit!r}, but must be 'uV' or 'counts'.")
        if self.channels == 0:
            raise InputError("The recording has no EMG channel.")
        counts = {"names": len(self.names), "muscles": len(self.muscles)}
        if self.grid:
            counts[f"grid {self.grid.name}"] = self.grid.channels
        for what, count in counts.items():
            if count != self.channels:
                raise InputError(
                    f"{what} describes {count} channels, but the recording has {self.channels}."
                )
        for what, signal in (("acceleration", self.acceleration), ("force", self.force)):
            if signal is not None and signal.shape[1] != self.samples:
                raise InputError(
                    f"{what} has {signal.shape[1]} samples, but the EMG has {self.samples}."
                )

    @property
    def channels(self) -> int:
        return int(self.emg.shape[0])

    @property
    def samples(self) -> int:
        return int(self.emg.shape[1])

    @property
    def duration_s(self) -> float:
        return self.samples / self.rate_hz

    @property
    def muscle(self) -> str | None:
        """The one muscle under all channels, or None if unknown or mixed."""
        return (self.muscles[0] or None) if len(set(self.muscles)) == 1 else None

    def read(self, start: int = 0, stop: int | None = None) -> Floats:
        """EMG samples `start` to `stop` as (channels, samples); all of them by default."""
        return read_span(self.emg, start, stop)


def _as_rows(field: str, values: object) -> Floats:
    try:
        rows = np.atleast_2d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError) as error:
        raise InputError(f"{field} must be an array of numbers: {error}") from error
    if rows.ndim != 2:
        raise InputError(f"{field} has shape {rows.shape}, but must be (channels, samples).")
    return rows
