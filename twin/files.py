"""Writes a simulated recording, and its ground truth beside it, in bounded memory."""

import json
import math
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from scoring.recording import Recording, read_span
from storage.export.atomic import replacing
from storage.export.signals import check_suffix, write_recording
from storage.spool import SampleSpool
from twin.cohort import Progress
from twin.simulation import SIGNALS, Chunk, Stream
from twin.trial import Trial
from twin.truth import Truth

_BLOCK = 2**16
_ACTIVITY_DECIMALS = {
    "spike_times_s": 5,
    "spike_units": 0,
    "times_s": 2,
    "force": 5,
    "velocity_m_s": 3,
}


def truth_path(path: Path) -> Path:
    """Where the ground truth of the recording at `path` is kept."""
    return path.with_suffix(".truth.json")


def write_simulation(trial: Trial, path: str | Path, progress: Progress | None = None) -> Truth:
    """Write `trial` as .bdf, .edf or .csv, and its truth as JSON. Progress counts seconds."""
    path = Path(path)
    check_suffix(path)
    source, spooled = Stream(trial), _Spooled(trial)
    for chunk in source:
        spooled.add(chunk)
        if progress:
            progress(int(chunk.first_sample / trial.sampling_hz), math.ceil(source.duration_s))
    write_recording(spooled.recording(chunk.recording), path)
    with replacing(truth_path(path)) as file:
        spooled.write_truth(file, source.truth)
    return source.truth


class _Spooled:
    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._signals: dict[str, Any] = {}
        self._activity = {
            muscle: {name: SampleSpool(1) for name in _ACTIVITY_DECIMALS}
            for muscle in trial.muscles
        }

    def add(self, chunk: Chunk) -> None:
        for name in SIGNALS:
            if (signal := getattr(chunk.recording, name)) is not None:
                if name not in self._signals:
                    self._signals[name] = SampleSpool(signal.shape[0])
                self._signals[name].append(read_span(signal))
        for muscle, columns in self._activity.items():
            for name, spool in columns.items():
                spool.append(getattr(chunk.activity[muscle], name)[None])

    def recording(self, like: Recording) -> Recording:
        return replace(like, **self._signals)

    def write_truth(self, file: BinaryIO, truth: Truth) -> None:
        """The short facts come first; the long arrays follow a block at a time."""
        facts = {"trial": asdict(self._trial), **asdict(truth)}
        del facts["activity"]
        head = json.dumps(facts, indent=1, default=lambda number: number.item())
        file.write(head.removesuffix("\n}").encode() + b',\n "activity": {')
        for count, (muscle, columns) in enumerate(self._activity.items()):
            file.write(f'{"," * bool(count)}\n  "{muscle}": {{'.encode())
            for index, (name, spool) in enumerate(columns.items()):
                file.write(f'{"," * bool(index)}\n   "{name}": '.encode())
                _write_array(file, spool, _ACTIVITY_DECIMALS[name])
            file.write(b"\n  }")
        file.write(b"\n }\n}\n")


def _write_array(file: BinaryIO, spool: SampleSpool, decimals: int) -> None:
    file.write(b"[")
    for start in range(0, spool.shape[1], _BLOCK):
        values = np.ravel(spool.read(start, start + _BLOCK)).tolist()
        text = ",".join("null" if math.isnan(v) else f"{v:.{decimals}f}" for v in values)
        file.write(b"," * bool(start) + text.encode())
    file.write(b"]")
