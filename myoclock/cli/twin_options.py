"""The flags that describe a twin and its trial, shared by `simulate` and `cohort`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer


def _flag(name: str, metavar: str, text: str, panel: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


_PERSON, _SET_UP = "The person", "The set-up (the protocol's usual one if left out)"

Protocol = Annotated[
    str, typer.Option("--protocol", metavar="P", help="sit-to-stand, sustained, cyclic or walking.")
]
Sex = Annotated[str | None, _flag("--sex", "S", "female or male; else by the seed.", _PERSON)]
Activity = Annotated[str, _flag("--activity", "A", "active or sedentary.", _PERSON)]
Scenarios = Annotated[
    list[str] | None,
    _flag(
        "--scenario",
        "KIND:MONTHS",
        "Months of sarcopenia, bed-rest or training. Repeat it, oldest first.",
        _PERSON,
    ),
]
Muscle = Annotated[
    str | None,
    _flag("--muscle", "M", "rectus-femoris, biceps, tibialis or gastrocnemius.", _SET_UP),
]
Grid = Annotated[
    str | None, _flag("--grid", "G", "8x4, 13x5@8 (pitch in mm), or bipolar.", _SET_UP)
]
Rate = Annotated[float | None, _flag("--rate", "HZ", "Samples a second, 250 to 4000.", _SET_UP)]
Duration = Annotated[float | None, _flag("--duration", "S", "The recording's length.", _SET_UP)]
Repetitions = Annotated[
    int | None, _flag("--repetitions", "N", "Rises, cycles or strides.", _SET_UP)
]
Load = Annotated[
    float | None, _flag("--load", "SHARE", "Of a hold or of cycles: 0.2 is 20 % MVC.", _SET_UP)
]
Faults = Annotated[
    list[str] | None,
    _flag(
        "--fault",
        "KIND[:CHANNEL]",
        "mains, mains-60, movement, loose, dead, clipping or lost-frames. May be repeated.",
        _SET_UP,
    ),
]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", help="Processes; one a core if left out.")
]


def trial_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `twin.Trial` that these flags set, from a command's own by name."""
    same = ("protocol", "sex", "activity", "muscle", "grid", "repetitions", "load")
    return {name: given[name] for name in same} | {
        "rate_hz": given["rate"],
        "duration_s": given["duration"],
        "scenarios": given["scenario"] or (),
        "faults": given["fault"] or (),
    }
