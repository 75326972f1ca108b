"""Recognise a file by its first bytes, and hand it to the loader of its format."""

import re
from pathlib import Path

from gateway.files import limits
from gateway.files.bids import only_recording_in
from gateway.files.errors import naming
from gateway.files.isolation import load_in_child
from gateway.files.loading import load_recording
from gateway.files.options import Progress, ReadOptions, Request
from scoring.errors import InputError
from scoring.recording import Recording

# A module of `formats`, and how its files start. Anything else is tried as text.
_SIGNATURES = {
    "edf": rb"\xffBIOSEMI|0 {7}.{160}\d\d\D\d\d\D\w\w\d\d\D\d\d\D\d\d",
    "workbook": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "mat": rb"MATLAB \d\.\d MAT-file",
    "npy": rb"\x93NUMPY",
    "poly5": rb"POLY SAMPLE FILE",
    "tdf": rb"\x82K`A\xd3\x11\x84\xca",
    "c3d": rb"[\x01-\x08]\x50.[\x00-\x08]",
}
_NATIVE = {"c3d", "mat", "workbook"}  # parsed by compiled libraries
_BY_SUFFIX = {".edf": "edf", ".bdf": "edf", ".mat": "mat", ".c3d": "c3d"}


def read_recording(
    path: str | Path, options: ReadOptions | None = None, progress: Progress | None = None
) -> Recording:
    """Read the EMG in a file, with its rate, unit, grid, muscles, force and acceleration.

    `path` may also be a BIDS folder that holds one recording. A long recording stays on disk
    and is read in spans. `progress` is called with the share of the file read so far, 0 to 1.
    Raises `InputError`, naming the file and the cause.
    """
    path = Path(path)
    with naming(path):
        file = only_recording_in(path) if path.is_dir() else path
        request = Request(file, options or ReadOptions(), progress or (lambda share: None))
        form = _format_of(file)
        recording = (load_in_child if form in _NATIVE else load_recording)(form, request)
    request.progress(1.0)
    return recording


def _format_of(path: Path) -> str:
    limits.check_bytes(path.stat().st_size)
    if not path.is_file():
        raise InputError("It is a pipe or a device. Save the recording to a file first.")
    with path.open("rb") as file:
        head = file.read(256)
    if not head:
        raise InputError("It is empty.")
    if head.startswith(b"version https://git-lfs"):
        raise InputError("It is a Git LFS pointer, not the recording. Run: git lfs pull")
    signed = (name for name, start in _SIGNATURES.items() if re.match(start, head, re.DOTALL))
    return next(signed, _BY_SUFFIX.get(path.suffix.lower(), "text"))
