"""MATLAB exports of OT Bioelettronica's OTBiolab+: `Data`, `Description`, `SamplingFrequency`."""

import re
from collections import Counter
from dataclasses import replace

from gateway.files.channel import Heading, Kind
from gateway.files.kinds import kind_of_name
from gateway.files.labels import parse_label
from gateway.files.muscles import muscle_in
from scoring.grid import Grid
from storage.export.tags import Electrode, electrodes_of

# "Vastus Lateralis - AUX 3 (Channel 1->1) - GR08MM1305 (12)[uV]"
_ELECTRODE = re.compile(
    r"(?P<group>(?P<muscle>.*?) - .*?(?P<model>[^ ]+)) ?\((?P<number>\d{1,4})\)"
)
_COMPUTED = re.compile(r"decomposition|performed path|original path|required path", re.I)


def describe(descriptions: list[str]) -> list[Heading]:
    """Electrodes are named by their number, after the grid's own where there are several."""
    headings = [_heading(description) for description in descriptions]
    groups = list(Counter(heading.group for heading in headings if heading.group))
    if len(groups) < 2:
        return headings
    short = {group: f"grid{number}" for number, group in enumerate(groups, 1)}
    return [
        replace(h, name=f"{short[h.group]}.{h.name}", group=short[h.group]) if h.group else h
        for h in headings
    ]


def _heading(description: str) -> Heading:
    heading = parse_label(description)
    if _COMPUTED.search(heading.name):
        return replace(heading, kind=Kind.OTHER)
    found = _ELECTRODE.fullmatch(heading.name)
    if not found or kind_of_name(heading.name) not in (None, Kind.EMG):
        is_force = heading.name.lower().startswith("acquired data")
        is_auxiliary = heading.name.lower().startswith("aux") and not kind_of_name(heading.name)
        return replace(
            heading, kind=Kind.FORCE if is_force else Kind.OTHER if is_auxiliary else None
        )
    return replace(
        heading,
        name=found["number"],
        muscle=muscle_in(found["muscle"]),
        electrode=_electrode(found["model"], int(found["number"])),
        group=found["group"],
    )


def _electrode(model: str, number: int) -> Electrode | None:
    """Where electrode `number` lies, for the grids whose wiring is known."""
    if not re.fullmatch(r"(?:GR|HD)(?!00)\d\dMM1305", model, re.I) or not 1 <= number <= 64:
        return None
    return electrodes_of(Grid.parse(model))[number - 1]
