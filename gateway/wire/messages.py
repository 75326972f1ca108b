"""What the gateway sends to a probe, as JSON: replies and commands."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from scoring.protocols import Protocol

RecordingId = Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
Pairing = Annotated[int, Field(ge=0, lt=2**32)]


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True)

    def pack(self) -> bytes:
        return self.model_dump_json(exclude_none=True).encode()


class Ack(_Message):
    """These frames are on disk. `sequences` holds ranges, each with its first and last number."""

    type: Literal["ack"] = "ack"
    recording_id: RecordingId
    sequences: list[tuple[int, int]]


class Refusal(_Message):
    type: Literal["refusal"] = "refusal"
    code: str
    reason: str
    recording_id: RecordingId | None = None
    sequence: int | None = None


class State(_Message):
    """The answer to a status frame: the pairing number (0 if unpaired) and the server's time."""

    type: Literal["state"] = "state"
    pairing: Pairing
    tick_us: int
    server_us: int


class StartCommand(_Message):
    """`start_us` is the server's time of the recording's sample 0."""

    type: Literal["start"] = "start"
    recording_id: RecordingId
    pairing: Pairing
    protocol: Protocol
    muscle: str
    purpose: str
    probe_count: int
    start_us: int


class StopCommand(_Message):
    type: Literal["stop"] = "stop"
    recording_id: RecordingId


Command = StartCommand | StopCommand
Message = Ack | Refusal | State | Command

_MESSAGE: TypeAdapter[Message] = TypeAdapter(Annotated[Message, Field(discriminator="type")])


def parse_message(data: bytes) -> Message | None:
    """None for what this version does not understand, which a probe must ignore."""
    try:
        return _MESSAGE.validate_json(data)
    except ValidationError:
        return None


def as_ranges(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """1, 2, 3 and 7 give (1, 3) and (7, 7)."""
    ranges: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        first = ranges.pop()[0] if ranges and ranges[-1][1] == number - 1 else number
        ranges.append((first, number))
    return ranges
