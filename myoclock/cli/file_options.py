"""The flags of every command that reads a recording. They become a `ReadOptions`."""

from typing import Annotated, Any

import typer


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(
        name, metavar=metavar, help=text, rich_help_panel="Where the file does not say"
    )


Rate = Annotated[float | None, _flag("--rate", "HZ", "Samples a second.")]
Unit = Annotated[str | None, _flag("--unit", "U", "The EMG's unit: uV, mV, V or counts.")]
Grid = Annotated[
    str | None, _flag("--grid", "G", "The electrode grid: 8x4, 13x5@8 (pitch in mm), GR08MM1305.")
]
Channels = Annotated[
    str | None, _flag("--channels", "A,B", "The EMG channels: names, numbers from 1, or 1-32.")
]
Sheet = Annotated[str | None, _flag("--sheet", "S", "A workbook's sheet or a MATLAB variable.")]
Muscle = Annotated[str | None, _flag("--muscle", "M", "The muscle, such as rectus-femoris.")]
