"""The analog channels of a C3D motion-capture file."""

from dataclasses import replace
from typing import Any

import numpy as np

from gateway.files import limits
from gateway.files.channel import Contents, Heading, Kind, channels_of
from gateway.files.decoding import decode_label
from gateway.files.kinds import kind_of_heading, kind_of_name
from gateway.files.libraries import optional_library, reading_as
from gateway.files.options import Request
from gateway.files.sources import as_floats
from scoring.errors import InputError


def load(request: Request) -> Contents:
    limits.check_bytes(request.path.stat().st_size, limits.MAX_UNPACKED_BYTES)
    ezc3d = optional_library("ezc3d", "files", "Reading C3D")
    with reading_as("a C3D file"):
        c3d = ezc3d.c3d(str(request.path))
        samples = as_floats(c3d["data"]["analogs"][0])
        rate_hz = float(f"{c3d['header']['analogs']['frame_rate']:.7g}") or None
        headings = _headings(c3d["parameters"], len(samples), rate_hz)
        per_frame = (rate_hz or 0) / (c3d["header"]["points"]["frame_rate"] or np.inf)
    if not samples.size:
        raise InputError("It has no analog samples, so no EMG.")
    declared = round(_declared_frames(request) * per_frame)
    if declared > samples.shape[1]:
        headings = [replace(heading, declared_samples=declared) for heading in headings]
    return Contents(channels_of(headings, samples))


def _declared_frames(request: Request) -> int:
    """The header's own count, which the library overwrites with what it found."""
    with request.path.open("rb") as file:
        first, last = np.frombuffer(file.read(10), "<u2")[3:5].tolist()
    return int(last - first + 1) if last < 0xFFFF else 0


def _headings(parameters: Any, count: int, rate_hz: float | None) -> list[Heading]:
    plates = np.ravel(parameters["FORCE_PLATFORM"].get("CHANNEL", {}).get("value", []))
    columns = (
        _texts(parameters["ANALOG"], key, count) for key in ("LABELS", "UNITS", "DESCRIPTIONS")
    )
    headings = []
    for number, (name, unit, description) in enumerate(zip(*columns, strict=True), 1):
        heading = Heading(name, unit, rate_hz)
        kind = kind_of_heading(heading) or kind_of_name(description)
        headings.append(replace(heading, kind=Kind.OTHER if number in plates else kind))
    return headings


def _texts(group: Any, key: str, count: int) -> list[str]:
    """A parameter holds 255 texts at most, and goes on in KEY2, KEY3..."""
    parts = (group.get(key + suffix, {}).get("value", []) for suffix in ("", *"2345678"))
    texts = [str(text).encode(errors="surrogateescape") for part in parts for text in part]
    return [decode_label(text) for text in (texts + [b""] * count)[:count]]
