"""ADInstruments LabChart text exports: "Key=" rows with a value for each channel."""

import re

from gateway.files.channel import Heading
from gateway.files.tabular.cells import Row
from gateway.files.units import seconds_per


def describe(notes: list[Row], headings: list[Heading]) -> list[Heading] | None:
    """A channel's unit is its UnitName, or else that of its Range."""
    settings = {row[0].lower(): [cell for cell in row[1:] if cell] for row in notes}
    names = settings.get("channeltitle=", [])
    if not 0 < len(names) <= len(headings):
        return None
    ranges, units = (settings.get(key, []) + [""] * len(names) for key in ("range=", "unitname="))
    rate_hz = _rate(" ".join(settings.get("interval=", [])))
    return headings[: -len(names)] + [
        Heading(name, unit.strip("*") or span.rpartition(" ")[2], rate_hz)
        for name, span, unit in zip(names, ranges, units, strict=False)
    ]


def _rate(interval: str) -> float | None:
    found = re.fullmatch(r"(\d{1,9}(?:[.,]\d+)?) ?(\S+)", interval)
    period_s = float(found[1].replace(",", ".")) * (seconds_per(found[2]) or 0) if found else 0
    return round(1 / period_s, 6) if period_s else None
