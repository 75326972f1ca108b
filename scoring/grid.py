"""Where each EMG channel lies on an electrode grid."""

import math
import re
from dataclasses import dataclass

from scoring.errors import InputError

THESIS_PITCH_MM = 8.57  # Imrani 2021
DEFAULT_PITCH_MM = 10.0  # the 8 × 8 grid of the core-shape method
MAX_SIDE = 64

_SPEC = re.compile(r"(\d{1,4})\s*[x×]\s*(\d{1,4})(?:\s*[@:]\s*(\d+(?:[.,]\d+)?)\s*(?:mm)?)?", re.I)


@dataclass(frozen=True)
class Grid:
    """A monopolar grid whose columns run along the muscle fibres.

    `positions[i]` is the (row, column) of EMG channel `i`, counted from 0 at the bottom left.
    `reference` is the index of a channel that is the reference electrode and holds no signal.
    """

    name: str
    pitch_mm: float
    positions: tuple[tuple[int, int], ...]
    reference: int | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.pitch_mm) and self.pitch_mm > 0):
            raise InputError(f"pitch_mm is {self.pitch_mm}, but must be above 0.")
        if not self.positions or len(set(self.positions)) != len(self.positions):
            raise InputError("A grid needs one position for each channel, and no two alike.")
        if not all(0 <= index < MAX_SIDE for position in self.positions for index in position):
            raise InputError(f"A grid's rows and columns count from 0 to {MAX_SIDE - 1}.")
        if self.reference is not None and not 0 <= self.reference < self.channels:
            raise InputError(
                f"reference is {self.reference}, but the grid has {self.channels} channels."
            )

    @property
    def channels(self) -> int:
        return len(self.positions)

    @property
    def rows(self) -> int:
        return 1 + max(row for row, _ in self.positions)

    @property
    def columns(self) -> int:
        return 1 + max(column for _, column in self.positions)

    def neighbours(self, channel: int) -> list[int]:
        """The channels that touch `channel` by a side or a corner, without the reference."""
        row, column = self.positions[channel]
        return [
            other
            for other, (r, c) in enumerate(self.positions)
            if max(abs(r - row), abs(c - column)) == 1 and other != self.reference
        ]

    @classmethod
    def rectangle(cls, rows: int, columns: int, pitch_mm: float | None = None) -> "Grid":
        """A full grid, counted up each column. On 8 × 4, channel 32 is the reference."""
        if not (1 <= rows <= MAX_SIDE and 1 <= columns <= MAX_SIDE):
            raise InputError(f"grid is {rows}x{columns}, but each side must be 1 to {MAX_SIDE}.")
        thesis = (rows, columns) == (8, 4)
        usual_mm = THESIS_PITCH_MM if thesis else DEFAULT_PITCH_MM
        pitch_mm = usual_mm if pitch_mm is None else pitch_mm
        name = f"{rows}x{columns}" + ("" if pitch_mm == usual_mm else f"@{pitch_mm:g}")
        positions = tuple((row, column) for column in range(columns) for row in range(rows))
        return cls(name, pitch_mm, positions, reference=31 if thesis else None)

    @classmethod
    def parse(cls, text: str) -> "Grid":
        """Read "8x4", "13x5@8" (pitch in mm), or a product name such as "GR08MM1305"."""
        text = text.strip()
        if product := re.fullmatch(r"(?:GR|HD)(\d\d)MM1305", text, re.I):
            return cls(text.upper(), float(product[1]), _snake_13x5())
        if spec := _SPEC.fullmatch(text):
            pitch_mm = float(spec[3].replace(",", ".")) if spec[3] else None
            return cls.rectangle(int(spec[1]), int(spec[2]), pitch_mm)
        raise InputError(
            f"grid is {text!r}. Give rows x columns (8x4), with a pitch in mm if you like "
            "(13x5@8), or the name GR08MM1305."
        )


def _snake_13x5() -> tuple[tuple[int, int], ...]:
    """OT Bioelettronica's 64 electrodes: snaking columns, the first corner left out."""
    snake = [
        (row if column % 2 == 0 else 12 - row, column) for column in range(5) for row in range(13)
    ]
    return tuple(snake[1:])
