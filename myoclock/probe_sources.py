"""Files, twins and LSL streams as sources for the probe client."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from gateway.files import ReadOptions, read_recording
from gateway.probe import Live, Source

# Opens a source for a protocol, a muscle ("" if nobody named one) and a purpose.
Opener = Callable[[str, str, str], Source]

_TWIN_SCRIPTS = {"calibration": "calibration", "contact-check": "rest"}


def file_opener(path: Path, options: ReadOptions) -> Opener:
    recording = read_recording(path, options)

    def open_file(protocol: str, muscle: str, purpose: str) -> Source:
        return recording if any(recording.muscles) else replace(recording, muscles=(muscle,))

    return open_file


def twin_opener(age_years: float, seed: int, muscle: str | None, **set_up: Any) -> Opener:
    """Each recording is another visit of the same person. `set_up` goes to `twin.Trial`."""
    import twin

    visits = count()

    def open_twin(protocol: str, named: str, purpose: str) -> Source:
        task: dict[str, Any] = {"muscle": named or muscle, "script": _TWIN_SCRIPTS.get(purpose)}
        chunks = twin.stream(age_years, protocol, seed, visit=next(visits), **task, **set_up)
        return (chunk.recording for chunk in chunks)

    # A mistake in the flags shows now, not at the first command.
    twin.Trial(age_years, "sustained", seed, muscle=muscle, **set_up)
    return open_twin


def lsl_opener(name: str, options: ReadOptions, seconds: float | None) -> Opener:
    from gateway.lsl import lsl_chunks

    def open_stream(protocol: str, muscle: str, purpose: str) -> Source:
        placed = replace(options, muscle=muscle or options.muscle)
        return Live(lsl_chunks(name, placed, seconds=seconds))

    return open_stream
