"""What a channel is, in one short line that fits an EDF transducer field or a CSV heading.

For example `emg grid=8x4 pitch=8.57 at=3:0 muscle=rectus-femoris`, where `at` is row:column.
"""

import re
from dataclasses import dataclass
from urllib.parse import quote, unquote

from scoring.grid import Grid

_LINE = re.compile(
    r"(?P<kind>emg|acceleration|force)"
    r"(?: grid=(?P<grid>\S+) pitch=(?P<pitch>\d+(?:\.\d+)?) at=(?P<row>\d\d?):(?P<column>\d\d?)"
    r"(?P<reference> ref)?)?"
    r"(?: muscle=(?P<muscle>\S+))?",
    re.I,
)


@dataclass(frozen=True)
class Electrode:
    """A place on the grid named `grid`."""

    grid: str
    pitch_mm: float
    row: int
    column: int
    is_reference: bool = False


@dataclass(frozen=True)
class Tags:
    kind: str
    muscle: str = ""
    electrode: Electrode | None = None

    def __str__(self) -> str:
        words = [self.kind]
        if at := self.electrode:
            words.append(f"grid={quote(at.grid, safe='@')} pitch={at.pitch_mm:g}")
            words.append(f"at={at.row}:{at.column}" + " ref" * at.is_reference)
        if self.muscle:
            words.append(f"muscle={quote(self.muscle, safe='')}")
        return " ".join(words)

    @classmethod
    def parse(cls, line: str) -> "Tags | None":
        """The tags in `line`, or None if it is other text."""
        if not (found := _LINE.fullmatch(" ".join(line.split()))):
            return None
        electrode = None
        if found["grid"]:
            place = int(found["row"]), int(found["column"])
            name = unquote(found["grid"])
            electrode = Electrode(
                name.lower() if name[0].isdigit() else name.upper(),
                float(found["pitch"]),
                *place,
                bool(found["reference"]),
            )
        return cls(found["kind"].lower(), unquote(found["muscle"] or ""), electrode)


def electrodes_of(grid: Grid) -> list[Electrode]:
    """One electrode for each channel of `grid`."""
    return [
        Electrode(grid.name, grid.pitch_mm, row, column, channel == grid.reference)
        for channel, (row, column) in enumerate(grid.positions)
    ]
