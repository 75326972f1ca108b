"""Biometrics DataLOG and DataLINK text exports: a "Channel N:" line for each column."""

import re

from gateway.files.channel import Heading, Kind
from scoring.errors import InputError

_CHANNEL = re.compile(
    r"Channel \w+: ?'(?P<name>.{0,200})', ?(?P<count>\d{1,12}) values, ?"
    r"(?:engineering units: ?(?P<unit>[^,.]*))?",
    re.I,
)
_DIGITAL = re.compile(r"Digitals? (?:combined|\w:)", re.I)
_RATE = re.compile(r"(\d{1,6}) samples per second", re.I)


def describe(notes: list[str], headings: list[Heading]) -> list[Heading] | None:
    """The rate is stated only where a slower channel was extrapolated to it."""
    notes = [" ".join(note.split()) for note in notes]
    if not any(map(_CHANNEL.search, notes)):
        return None
    rate_hz = (
        max((float(rate) for note in notes for rate in _RATE.findall(note)), default=0) or None
    )
    described = []
    for note in notes:
        if found := _CHANNEL.search(note):
            count = None if "extrapolated" in note.lower() else int(found["count"])
            unit = (found["unit"] or "").strip()
            described.append(Heading(found["name"].strip(), unit, rate_hz, declared_samples=count))
        elif _DIGITAL.search(note):
            described.append(Heading("digital", rate_hz=rate_hz, kind=Kind.OTHER))
    if len(described) < len(headings) or any(not h.kind for h in described[len(headings) :]):
        raise InputError(
            f"Its header lists {len(described)} channels, but its rows have {len(headings)}."
        )
    return described[: len(headings)]
