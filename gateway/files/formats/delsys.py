"""Delsys EMGworks text exports: a "Label:" line for each channel, each with its own rate."""

import re
from dataclasses import replace

from gateway.files.channel import Heading

_LABEL = re.compile(
    r"Label: (?P<name>.{1,200}?) Sampling frequency: (?P<rate>\d+(?:[.,]\d+)?(?:e[+-]?\d{1,3})?)"
    r" Number of points: (?P<count>\d{1,12}) .{0,80}?Unit: (?P<unit>.{0,20}?) ?Domain Unit",
    re.I,
)


def describe(notes: list[str], headings: list[Heading]) -> list[Heading] | None:
    lines = (" ".join(note.split()) for note in notes)
    labels = {found["name"].casefold(): found for found in map(_LABEL.search, lines) if found}
    if not labels:
        return None
    return [_described(heading, labels.get(heading.name.casefold())) for heading in headings]


def _described(heading: Heading, label: re.Match[str] | None) -> Heading:
    if label is None:
        return heading
    return replace(
        heading,
        unit=heading.unit or label["unit"],
        rate_hz=float(label["rate"].replace(",", ".")) or None,
        declared_samples=int(label["count"]),
    )
