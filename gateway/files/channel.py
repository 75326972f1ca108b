"""A file's channels as its loader found them, before any is chosen or scaled."""

import enum
from dataclasses import dataclass, field

from scoring.errors import InputError
from scoring.recording import Floats, Signal, read_span
from storage.export.tags import Electrode


class Kind(enum.StrEnum):
    EMG = "emg"
    ACCELERATION = "acceleration"
    FORCE = "force"
    TIME = "time"
    COUNTER = "counter"
    OTHER = "other"


@dataclass(frozen=True)
class Heading:
    """What a file says about one channel. `kind` is None unless the file declares it."""

    name: str = ""
    unit: str = ""
    rate_hz: float | None = None
    kind: Kind | None = None
    muscle: str = ""
    electrode: Electrode | None = None
    group: str = ""
    declared_samples: int | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not 1e-12 < self.rate_hz < 1e15:
            raise InputError(
                f"Its header or its times give an impossible rate: {self.rate_hz:g} Hz."
            )


@dataclass(frozen=True, eq=False)
class Channel:
    """Row `row` of `source`. Channels that were sampled together share their source."""

    heading: Heading
    source: Signal
    row: int

    @property
    def samples(self) -> int:
        return int(self.source.shape[1])

    def read(self, start: int, stop: int) -> Floats:
        values: Floats = read_span(self.source, start, stop)[self.row]
        return values


@dataclass(frozen=True)
class Contents:
    channels: list[Channel]
    warnings: list[str] = field(default_factory=list)


def channels_of(headings: list[Heading], source: Signal) -> list[Channel]:
    """One channel for each row of `source`."""
    return [Channel(heading, source, row) for row, heading in enumerate(headings)]
