"""A recording laid out as the columns of a file: EMG, then acceleration, then force."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scoring.recording import Floats, Recording, read_span
from storage.export.tags import Tags, electrodes_of

BLOCK_VALUES = 2**19


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    tags: Tags


def columns_of(recording: Recording) -> list[Column]:
    places = electrodes_of(recording.grid) if recording.grid else [None] * recording.channels
    columns = [
        Column(name, recording.unit, Tags("emg", muscle, place))
        for name, muscle, place in zip(recording.names, recording.muscles, places, strict=True)
    ]
    if recording.acceleration is not None:
        axes = "xyz"[: recording.acceleration.shape[0]]
        columns += [Column(f"acc_{axis}", "m/s^2", Tags("acceleration")) for axis in axes]
    if recording.force is not None:
        columns.append(Column("force", recording.force_unit, Tags("force")))
    return columns


def blocks_of(recording: Recording, multiple: int = 1) -> Iterator[tuple[int, Floats]]:
    """(first sample, values) of all columns, in blocks of a whole `multiple` of samples."""
    signals = [s for s in (recording.emg, recording.acceleration, recording.force) if s is not None]
    rows = sum(signal.shape[0] for signal in signals)
    size = max(BLOCK_VALUES // (rows * multiple), 1) * multiple
    for start in range(0, recording.samples, size):
        block = np.vstack([read_span(signal, start, start + size) for signal in signals])
        block[np.isinf(block)] = np.nan
        yield start, block
