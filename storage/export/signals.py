"""Write a recording's samples to a file that is scored again with no flag."""

from pathlib import Path
from typing import BinaryIO

import numpy as np

from scoring.errors import InputError
from scoring.recording import Recording
from storage.export.atomic import replacing
from storage.export.columns import blocks_of, columns_of
from storage.export.edf import BDF, EDF, write_edf
from storage.export.spreadsheet import csv_line

SUFFIXES = (".bdf", ".edf", ".csv")


def check_suffix(path: Path) -> None:
    """Refuse a file name that `write_recording` would refuse, before any work is done."""
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path.name} must end in .bdf (24 bits), .edf (16 bits) or .csv.")


def write_recording(recording: Recording, path: str | Path) -> None:
    """Write `recording` as BDF+, EDF+ or CSV, by the ending of `path`, in bounded memory.

    The file carries rate, unit, grid, muscles, acceleration, force and lost samples.
    """
    path = Path(path)
    check_suffix(path)
    if recording.samples == 0:
        raise InputError("The recording has no samples to write.")
    with replacing(path) as file:
        if path.suffix.lower() == ".csv":
            _write_csv(recording, file)
        else:
            write_edf(recording, file, BDF if path.suffix.lower() == ".bdf" else EDF)


def _write_csv(recording: Recording, file: BinaryIO) -> None:
    headings = [f"{c.name} [{c.unit}] {{{c.tags}}}" for c in columns_of(recording)]
    file.write(csv_line(["time [s]", *headings]).encode())
    row = "%.9f" + ",%.8g" * len(headings) + "\r\n"
    for start, block in blocks_of(recording):
        times_s = (start + np.arange(block.shape[1])) / recording.rate_hz
        text = "".join(row % tuple(values) for values in np.vstack([times_s, block]).T.tolist())
        file.write(text.replace("nan", "NaN").encode())
