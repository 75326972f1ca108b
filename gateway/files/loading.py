"""From a file of known format to a recording: its loader, its sidecars, then the user's options."""

from dataclasses import replace
from importlib import import_module

from gateway.files.assemble import assemble
from gateway.files.options import Request
from gateway.files.sidecars import with_sidecars
from scoring.recording import Recording

_WITH_SHEETS = {"workbook", "mat"}


def load_recording(form: str, request: Request) -> Recording:
    """`form` names a module of `formats`."""
    contents = import_module(f"gateway.files.formats.{form}").load(request)
    if (sheet := request.options.sheet) and form not in _WITH_SHEETS:
        ignored = f"The file is no workbook or MATLAB file, so --sheet {sheet!r} was ignored."
        contents = replace(contents, warnings=[*contents.warnings, ignored])
    return assemble(with_sidecars(contents, request.path), request.options)
