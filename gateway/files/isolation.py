"""Read a file in a child process, which a library in C or Rust may crash without harm.

ezc3d and SciPy both die of a segmentation fault on some damaged files, and an upload must not
take the server with it. The child prints lines of JSON, and writes the samples to a file.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from gateway.files.channel import Heading, channels_of
from gateway.files.loading import load_recording
from gateway.files.options import ReadOptions, Request
from gateway.files.sources import OpenFile, Records, RecordSource
from gateway.files.stack import Stack
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Recording
from storage.export.columns import blocks_of

_CHILD = f"import sys, {__name__} as module; module.child_main(*sys.argv[1:])"
_SIGNALS = ("emg", "acceleration", "force")
_FACTS = ("rate_hz", "unit", "names", "muscles", "force_unit", "warnings")


def load_in_child(form: str, request: Request) -> Recording:
    options = asdict(replace(request.options, channels=None))
    channels = request.options.channels
    options["channels"] = channels if isinstance(channels, str) else list(map(str, channels or ()))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        samples = Path(folder, "samples")
        arguments = [form, str(request.path), json.dumps(options, default=float), str(samples)]
        answer = _run(arguments, request)
        if "error" in answer:
            raise InputError(answer["error"])
        if "rows" not in answer:
            raise InputError("It is damaged, or too large: the library that reads it gave up.")
        return _recording(answer, samples)


def _run(arguments: list[str], request: Request) -> dict[str, Any]:
    """The child's last word."""
    search_path = os.pathsep.join(filter(None, sys.path))
    answer: dict[str, Any] = {}
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _CHILD, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
    ) as child:
        for line in child.stdout or ():
            if line.startswith(b"{") and line.endswith(b"}\n"):
                answer = json.loads(line)
                if "share" in answer:
                    request.progress(answer["share"])
    return answer


def _recording(answer: dict[str, Any], samples: Path) -> Recording:
    count = sum(answer["rows"])
    records = Records(OpenFile(samples), 0, 8 * count)
    source = RecordSource(records, 1, (count, records.count), lambda rows: rows.view("<f8").T)
    channels = channels_of([Heading()] * count, source)
    signals: dict[str, Any] = {}
    for name, rows in zip(_SIGNALS, answer["rows"], strict=True):
        own, channels = channels[:rows], channels[rows:]
        if own:
            stack = Stack(own, [1.0] * rows, rate_hz=answer["rate_hz"], samples=records.count)
            signals[name] = stack.loaded_if_small()
    facts: dict[str, Any] = {name: answer[name] for name in _FACTS}
    facts["warnings"] = tuple(facts["warnings"])
    return Recording(**signals, **facts, grid=_grid(answer["grid"]))


def _grid(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    positions = tuple((row, column) for row, column in value["positions"])
    return Grid(value["name"], value["pitch_mm"], positions, value["reference"])


def _say(**answer: Any) -> None:
    print(json.dumps(answer), flush=True)


def _limit_resources(file_bytes: int) -> None:
    """A damaged count must not make the library take all memory, or spin for ever."""
    with suppress(ImportError, ValueError, OSError):  # where the system has no such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (60 + file_bytes // 200_000,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (2**31 + 50 * file_bytes,) * 2)


def child_main(form: str, path: str, options_json: str, samples: str) -> None:
    _limit_resources(Path(path).stat().st_size)
    options = json.loads(options_json)
    options = ReadOptions(**options | {"grid": _grid(options["grid"])})
    try:
        recording = load_recording(form, Request(Path(path), options, lambda s: _say(share=s)))
        with Path(samples).open("wb") as file:
            for _, block in blocks_of(recording):
                file.write(block.T.astype("<f8").tobytes())
    except (InputError, OSError) as error:
        _say(error=str(error))
        return
    signals = (getattr(recording, name) for name in _SIGNALS)
    _say(
        rows=[0 if signal is None else signal.shape[0] for signal in signals],
        grid=asdict(recording.grid) if recording.grid else None,
        **{name: getattr(recording, name) for name in _FACTS},
    )
