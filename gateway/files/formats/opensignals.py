"""OpenSignals text files (BITalino, biosignalsplux): a JSON header describes each device."""

import json
from typing import Any

from gateway.files.channel import Heading, Kind
from gateway.files.kinds import kind_of_name, says_emg
from scoring.errors import InputError


def describe(notes: list[str], headings: list[Heading]) -> list[Heading] | None:
    if not any("opensignals" in note[:40].lower() for note in notes):
        return None
    header = next((note[note.index("{") :] for note in notes if "{" in note), "")
    try:
        devices = sorted(
            json.JSONDecoder().raw_decode(header)[0].values(),
            key=lambda device: device.get("position", 0),
        )
        described = [heading for device in devices for heading in _columns(device)]
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        raise InputError(f"Its OpenSignals header is damaged ({error}).") from error
    if len(described) != len(headings):
        raise InputError(
            f"Its header lists {len(described)} columns, but its rows have {len(headings)}."
        )
    return described


def _columns(device: dict[str, Any]) -> list[Heading]:
    """The sequence number, then digital lines, then one column for each sensor."""
    rate_hz = float(device["sampling rate"])
    names, sensors = [str(name) for name in device["column"]], list(map(str, device["sensor"]))
    labels = [str(label) for label in device.get("label", names[-len(sensors) :])]
    headings = [
        Heading(name, rate_hz=rate_hz, kind=Kind.COUNTER if name == "nSeq" else Kind.OTHER)
        for name in names[: len(names) - len(sensors)]
    ]
    for label, sensor in zip(labels, sensors, strict=True):
        kind = _kind(sensor)
        unit = "mV" if device.get("convertedValues") and kind == Kind.EMG else ""
        headings.append(Heading(label, unit, rate_hz, kind))
    return headings


def _kind(sensor: str) -> Kind | None:
    if says_emg(sensor):
        return Kind.EMG
    return (
        None if sensor.upper().startswith(("RAW", "CUSTOM")) else kind_of_name(sensor) or Kind.OTHER
    )
