"""Complete a recording's channels from the BIDS-style sidecars beside it.

Where both speak, the recording's own header counts, since it was written with the samples.
"""

import json
import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gateway.files.bids import sidecars_of, space_of
from gateway.files.channel import Contents, Heading, Kind
from gateway.files.decoding import open_text
from gateway.files.errors import naming
from gateway.files.kinds import kind_of_heading
from gateway.files.muscles import muscle_in
from gateway.files.table import TableRow, read_table
from gateway.files.units import microvolts_per
from scoring.errors import InputError
from scoring.grid import MAX_SIDE
from storage.export.tags import Electrode

_CHANNEL_COLUMNS = ("type", "units", "target_muscle", "group", "signal_electrode", "reference")
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
_FEWEST_ON_A_GRID = 4


def with_sidecars(contents: Contents, path: Path) -> Contents:
    settings: dict[str, Any] = {}
    for sidecar in sidecars_of(path, "emg.json"):
        settings |= _read_json(sidecar)
    headings = [channel.heading for channel in contents.channels]
    rows = _channel_rows(path, headings)
    places = _electrodes(path, rows)
    warnings = contents.warnings + _disagreements(headings, rows, settings)
    channels = []
    for index, channel in enumerate(contents.channels):
        heading = _described(channel.heading, rows[index]) if index in rows else channel.heading
        heading = replace(
            heading,
            rate_hz=heading.rate_hz or _rate(settings),
            unit=heading.unit or _unit(heading, settings),
            electrode=heading.electrode or places.get(index),
        )
        channels.append(replace(channel, heading=heading))
    return Contents(channels, warnings)


def _read_json(path: Path) -> dict[str, Any]:
    with naming(path), open_text(path) as file:
        try:
            content = json.load(file)
        except (ValueError, RecursionError) as error:
            raise InputError(f"It is not valid JSON: {error}.") from error
    return (
        {key.lower(): value for key, value in content.items()} if isinstance(content, dict) else {}
    )


def _rate(settings: dict[str, Any]) -> float | None:
    rate_hz = settings.get("samplingfrequency")
    return float(rate_hz) if isinstance(rate_hz, int | float) and 0 < rate_hz < 1e12 else None


def _unit(heading: Heading, settings: dict[str, Any]) -> str:
    unit = str(settings.get("units") or settings.get("unit") or "")
    return unit if kind_of_heading(heading) in (None, Kind.EMG) else ""


def _channel_rows(path: Path, headings: list[Heading]) -> dict[int, TableRow]:
    """The row of channels.tsv for each channel: by name, or by order if no name matches."""
    if not (found := sidecars_of(path, "channels.tsv")):
        return {}
    rows = read_table(found[-1], {"name": ()}, dict.fromkeys(_CHANNEL_COLUMNS, ()))
    by_name = {row.text("name").casefold(): row for row in rows}
    names = [heading.name.casefold() for heading in headings]
    if len(rows) == len(names) and not (
        set(names) & set(by_name) and len(set(names)) == len(names)
    ):
        return dict(enumerate(rows))
    return {index: by_name[name] for index, name in enumerate(names) if name in by_name}


def _described(heading: Heading, row: TableRow) -> Heading:
    muscle, declared = row.text("target_muscle"), row.text("type").upper()
    heading = replace(
        heading,
        name=heading.name or row.text("name"),
        unit=heading.unit if microvolts_per(heading.unit) else row.text("units") or heading.unit,
        muscle=heading.muscle or muscle_in(muscle) or muscle,
        group=row.text("group"),
    )
    if declared == "EMG":
        return replace(heading, kind=Kind.EMG)
    if declared and kind_of_heading(heading) in (None, Kind.EMG):
        return replace(heading, kind=Kind.OTHER)
    return heading


def _disagreements(
    headings: list[Heading], rows: dict[int, TableRow], settings: dict[str, Any]
) -> list[str]:
    pairs = {(headings[index].unit, row.text("units")) for index, row in rows.items()}
    found = [
        (own, other)
        for own, other in sorted(pairs)
        if microvolts_per(own) and microvolts_per(other) not in (None, microvolts_per(own))
    ]
    rates = [heading.rate_hz for heading in headings if heading.rate_hz]
    stated_hz = _rate(settings)
    if stated_hz and rates and not any(math.isclose(hz, stated_hz, rel_tol=1e-3) for hz in rates):
        found.append((f"{max(rates):g} Hz", f"{stated_hz:g} Hz"))
    return [
        f"The file says {own} and its sidecar {other}; {own} is assumed." for own, other in found
    ]


def _electrodes(path: Path, rows: dict[int, TableRow]) -> dict[int, Electrode]:
    """The grid position of each monopolar channel whose group lies on a square lattice."""
    coordinates = _coordinates_mm(path) if rows else {}
    groups: dict[str, dict[int, tuple[float, float]]] = defaultdict(dict)
    references = defaultdict(set)
    for index, row in rows.items():
        group, name = row.text("group"), row.text("signal_electrode") or row.text("name")
        if point := coordinates.get((group, name)) or coordinates.get(("", name)):
            groups[group][index] = point
            references[group].add(row.text("reference").lower())
    places: dict[int, Electrode] = {}
    for group, points in groups.items():
        if len(references[group]) == 1 and references[group] != {"bipolar"}:
            places |= _on_lattice(points)
    return places


def _coordinates_mm(path: Path) -> dict[tuple[str, str], tuple[float, float]]:
    """(x, y) by (group, electrode), for electrodes whose coordinates are lengths."""
    scales = {
        space_of(sidecar): _MILLIMETRES.get(str(_read_json(sidecar).get("emgcoordinateunits")))
        for sidecar in sidecars_of(path, "coordsystem.json")
    }
    points = {}
    for sidecar in sidecars_of(path, "electrodes.tsv")[-1:]:
        required = dict.fromkeys(("name", "x", "y"), ())
        for row in read_table(sidecar, required, {"group": (), "coordinate_system": ()}):
            scale = scales.get(row.text("coordinate_system") or space_of(sidecar), scales.get(""))
            x, y = row.number("x"), row.number("y")
            if scale and x is not None and y is not None:
                points[row.text("group"), row.text("name")] = (x * scale, y * scale)
    return points


def _on_lattice(points: dict[int, tuple[float, float]]) -> dict[int, Electrode]:
    """Columns are taken to run along y, and so along the fibres."""
    xy = np.array(list(points.values()))
    xy -= xy.min(axis=0)
    steps = np.concatenate([np.diff(np.unique(axis.round(3))) for axis in xy.T])
    if len(points) < _FEWEST_ON_A_GRID or not steps.size:
        return {}
    pitch_mm = round(float(steps.min()), 3)
    cells = np.rint(xy / pitch_mm)
    if np.abs(xy / pitch_mm - cells).max() > 0.05 or cells.max() >= MAX_SIDE:
        return {}
    columns, rows = cells.max(axis=0) + 1
    name = f"{rows:g}x{columns:g}@{pitch_mm:g}"
    return {
        index: Electrode(name, pitch_mm, int(row), int(column))
        for index, (column, row) in zip(points, cells, strict=True)
    }
