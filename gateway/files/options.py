"""What the user may say about a file, where the file itself does not."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from gateway.files.limits import MAX_RATE_HZ
from gateway.files.units import COUNTS, microvolts_per, spelling
from scoring.errors import InputError
from scoring.grid import Grid

Progress = Callable[[float], None]


@dataclass(frozen=True)
class ReadOptions:
    """Each option overrides what the file says.

    Attributes:
        rate_hz: samples a second.
        unit: of the EMG in the file: "uV", "mV", "V" or "counts".
        grid: a `Grid`, or text such as "8x4" or "13x5@8".
        channels: names, numbers from 1 or ranges, as a sequence or as text such as "1-4,RF".
        sheet: a workbook's sheet, or a MATLAB file's variable.
        muscle: the muscle under every channel.
    """

    rate_hz: float | None = None
    unit: str | None = None
    grid: Grid | str | None = None
    channels: Sequence[str | int] | str | None = None
    sheet: str | None = None
    muscle: str | None = None

    def __post_init__(self) -> None:
        rate_hz = self.rate_hz
        if rate_hz is not None and not (math.isfinite(rate_hz) and 0 < rate_hz <= MAX_RATE_HZ):
            raise InputError(
                f"--rate is {rate_hz:g}, but must be above 0 and at most {MAX_RATE_HZ:,} Hz."
            )
        if self.unit and spelling(self.unit) != COUNTS and not microvolts_per(self.unit):
            raise InputError(f"--unit is {self.unit!r}, but must be uV, mV, V or counts.")
        self.parsed_grid()

    def parsed_grid(self) -> Grid | None:
        return Grid.parse(self.grid) if isinstance(self.grid, str) else self.grid


@dataclass(frozen=True)
class Request:
    """What a loader is given. It reports the share of the file that it has read to `progress`."""

    path: Path
    options: ReadOptions
    progress: Progress
