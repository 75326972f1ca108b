"""The body of each kind of frame: its bytes, and the checks that it must pass."""

import struct
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from gateway.wire import limits
from gateway.wire.limits import FrameRefused, check_length, check_range
from scoring.grid import Grid
from scoring.protocols import Protocol
from scoring.recording import Unit
from storage.events.recordings import Layout, SampleType

SAMPLE_TYPES: tuple[SampleType, ...] = ("int16", "int32", "float32", "float64")
DTYPES = {name: np.dtype(name).newbyteorder("<") for name in SAMPLE_TYPES}
UNKNOWN_BATTERY = 255

_SAMPLES = struct.Struct("<IHBx")
_END = struct.Struct("<I")
_STATUS = struct.Struct("<QBB")

Text = Annotated[str, Field(max_length=200)]


class Start(BaseModel):
    """What the rows of a probe's samples mean, and where they lie in the recording."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    protocol: Protocol
    rate_hz: float = Field(ge=limits.MIN_RATE_HZ, le=limits.MAX_RATE_HZ)
    unit: Unit
    names: tuple[Text, ...] = Field(min_length=1, max_length=limits.MAX_CHANNELS)
    muscles: tuple[Text, ...] = ()
    grid: Grid | None = None
    acceleration_axes: int = Field(default=0, ge=0, le=3)
    has_force: bool = False
    force_unit: Text = ""
    scales: tuple[Annotated[float, Field(ge=-1e12, le=1e12)], ...] = ()
    warnings: tuple[str, ...] = ()
    probe_count: int = Field(default=1, ge=1, le=limits.MAX_PROBES)
    offset_samples: int = Field(default=0, ge=0)

    @field_validator("grid", mode="before")
    @classmethod
    def _grid_by_name(cls, grid: object) -> object:
        return Grid.parse(grid) if isinstance(grid, str) else grid

    @model_validator(mode="after")
    def _check(self) -> Self:
        channels = len(self.names)
        if len(self.muscles) not in (0, 1, channels):
            raise ValueError(f"muscles has {len(self.muscles)} entries for {channels} channels")
        if self.grid and self.grid.channels != channels:
            raise ValueError(f"grid has {self.grid.channels} channels, but names has {channels}")
        if self.scales and (len(self.scales) != self.rows or 0 in self.scales):
            raise ValueError(f"scales must be {self.rows} numbers, one for each row, and not 0")
        if self.offset_samples > limits.MAX_OFFSET_S * self.rate_hz:
            raise ValueError(f"offset_samples must not exceed {limits.MAX_OFFSET_S} s")
        return self

    @property
    def rows(self) -> int:
        return len(self.names) + self.acceleration_axes + self.has_force

    @property
    def layout(self) -> Layout:
        return Layout(**{name: getattr(self, name) for name in Layout.model_fields})

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        try:
            return cls(**fields)
        except ValidationError as error:
            raise _refusal(error) from None

    def pack(self) -> bytes:
        return self.model_dump_json(exclude_defaults=True).encode()

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        try:
            return cls.model_validate_json(data)
        except ValidationError as error:
            raise _refusal(error) from None


@dataclass(frozen=True, slots=True)
class Samples:
    """`payload` holds one value of `sample_type` for each row, sample after sample."""

    first_sample: int
    rows: int
    sample_type: SampleType
    payload: bytes

    def pack(self) -> bytes:
        type_code = SAMPLE_TYPES.index(self.sample_type) + 1
        return _SAMPLES.pack(self.first_sample, self.rows, type_code) + self.payload

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        first_sample, rows, type_code = _fields(_SAMPLES, data[: _SAMPLES.size])
        check_range("rows", rows, 1, limits.MAX_ROWS)
        check_range("The sample type", type_code, 1, len(SAMPLE_TYPES))
        sample_type, payload = SAMPLE_TYPES[type_code - 1], data[_SAMPLES.size :]
        dtype = DTYPES[sample_type]
        count, rest = divmod(len(payload), rows * dtype.itemsize)
        if rest or not count:
            raise FrameRefused(
                "malformed",
                f"{len(payload)} bytes are not one or more samples of {rows} × {sample_type}.",
            )
        check_length(first_sample + count, rows)
        if dtype.kind == "f" and np.isinf(np.frombuffer(payload, dtype)).any():
            raise FrameRefused("malformed", "A sample is infinite. Send NaN for a lost sample.")
        return cls(first_sample, rows, sample_type, payload)


@dataclass(frozen=True, slots=True)
class End:
    sample_count: int

    def pack(self) -> bytes:
        return _END.pack(self.sample_count)

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        (sample_count,) = _fields(_END, data)
        check_range("The sample count", sample_count, 0, limits.MAX_SAMPLES)
        return cls(sample_count)


@dataclass(frozen=True, slots=True)
class Status:
    """`tick_us` is the probe's own steady clock. The gateway only sends it back."""

    tick_us: int
    online: bool
    battery_pct: int | None = None

    def pack(self) -> bytes:
        battery = UNKNOWN_BATTERY if self.battery_pct is None else self.battery_pct
        return _STATUS.pack(self.tick_us, self.online, battery)

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        tick_us, online, battery = _fields(_STATUS, data)
        check_range("online", online, 0, 1)
        if battery == UNKNOWN_BATTERY:
            return cls(tick_us, bool(online))
        check_range("The battery level", battery, 0, 100)
        return cls(tick_us, bool(online), battery)


Body = Start | Samples | End | Status


def _fields(layout: struct.Struct, data: bytes) -> tuple[int, ...]:
    if len(data) != layout.size:
        raise FrameRefused(
            "malformed", f"The body has {len(data)} bytes, but its fields take {layout.size}."
        )
    return layout.unpack(data)


def _refusal(error: ValidationError) -> FrameRefused:
    first = error.errors()[0]
    field = ".".join(map(str, first["loc"])) or "description"
    problem = first["msg"].removeprefix("Value error, ").rstrip(".")[:300]
    return FrameRefused("malformed", f"The recording's {field} is not valid: {problem}.")
