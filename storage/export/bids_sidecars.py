"""The sidecar files that describe one recording in BIDS-EMG."""

import json
from collections.abc import Mapping, Sequence

from scoring.grid import Grid
from scoring.protocols import Protocol
from scoring.recording import Recording
from storage.export.columns import Column, columns_of
from storage.export.edf import labels_of
from storage.export.spreadsheet import safe_text

TASKS: dict[Protocol, str] = {
    "sit-to-stand": "Repeated rises from a chair.",
    "sustained": "One held contraction.",
    "cyclic": "Repeated contractions.",
    "walking": "Level walking.",
}
_TYPES = {"emg": "EMG", "acceleration": "ACCEL", "force": "MISC"}
_COORDINATES = {
    "EMGCoordinateSystem": "Other",
    "EMGCoordinateUnits": "mm",
    "EMGCoordinateSystemDescription": "The plane of the grid, from its bottom left corner: "
    "x runs across the muscle fibres, and y along them.",
}


def task_label(protocol: Protocol) -> str:
    return protocol.replace("-", "")


def sidecars(recording: Recording, protocol: Protocol) -> dict[str, str]:
    """Each sidecar's text, by the ending of its name."""
    return {
        "emg.json": as_json(_settings(recording, protocol)),
        "channels.tsv": as_tsv(_channels(recording)),
    }


def grid_sidecars(grid: Grid | None) -> dict[str, str]:
    if grid is None:
        return {}
    return {"electrodes.tsv": as_tsv(_electrodes(grid)), "coordsystem.json": as_json(_COORDINATES)}


def as_json(content: Mapping[str, object]) -> str:
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def as_tsv(rows: Sequence[Mapping[str, object]]) -> str:
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, *([_cell(row.get(column)) for column in columns] for row in rows)]
    return "".join("\t".join(line) + "\n" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    text = "" if value is None else str(value) if isinstance(value, int) else safe_text(str(value))
    return text.replace('"', "'") or "n/a"


def _settings(recording: Recording, protocol: Protocol) -> dict[str, object]:
    grid = recording.grid
    muscles = ", ".join(dict.fromkeys(filter(None, recording.muscles))) or "an unrecorded muscle"
    montage = f"A monopolar {grid.name} grid" if grid else "Bipolar electrodes"
    settings: dict[str, object] = {
        "TaskName": task_label(protocol),
        "TaskDescription": TASKS[protocol],
        "SamplingFrequency": recording.rate_hz,
        "RecordingDuration": recording.duration_s,
        "RecordingType": "continuous",
        "PowerLineFrequency": "n/a",
        "SoftwareFilters": "n/a",
        "EMGChannelCount": recording.channels,
        "EMGReference": _reference(grid),
        "EMGPlacementScheme": "Other",
        "EMGPlacementSchemeDescription": f"{montage} over {muscles}.",
    }
    return settings | ({"InterelectrodeDistance": grid.pitch_mm} if grid else {})


def _reference(grid: Grid | None) -> str:
    if grid is None:
        return "Bipolar"
    return "n/a" if grid.reference is None else _electrode(grid.reference)


def _electrode(channel: int) -> str:
    return f"E{channel + 1}"


def _channels(recording: Recording) -> list[dict[str, object]]:
    columns = columns_of(recording)
    return [
        {"name": label, "type": _TYPES[column.tags.kind], "units": column.unit}
        | _placement(column, channel, recording.grid)
        for channel, (label, column) in enumerate(zip(labels_of(columns), columns, strict=True))
    ]


def _placement(column: Column, channel: int, grid: Grid | None) -> dict[str, object]:
    if column.tags.kind != "emg":
        return {}
    wiring = {"signal_electrode": _electrode(channel)} if grid else {}
    muscle = column.tags.muscle.replace("-", " ")
    return {**wiring, "reference": _reference(grid) if grid else "bipolar", "target_muscle": muscle}


def _electrodes(grid: Grid) -> list[dict[str, object]]:
    return [
        {"name": _electrode(channel), "x": column * grid.pitch_mm, "y": row * grid.pitch_mm}
        for channel, (row, column) in enumerate(grid.positions)
    ]
