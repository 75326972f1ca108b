"""Noraxon's CSV of one channel: a row of keys and a row of values above "time" and "value"."""

from dataclasses import replace

from gateway.files.channel import Heading
from gateway.files.tabular.cells import Row


def describe(notes: list[Row], headings: list[Heading]) -> list[Heading] | None:
    if len(notes) != 2 or len(headings) != 2 or "time_units" not in notes[0]:
        return None
    settings = dict(zip(*notes, strict=False))
    time, value = headings
    return [
        replace(time, unit=settings.get("time_units", "")),
        replace(value, name=settings.get("name") or value.name, unit=settings.get("units", "")),
    ]
