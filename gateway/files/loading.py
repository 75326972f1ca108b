"""From a file of known format to a recording: its loader, its sidecars, then the user's options."""

from importlib import import_module

from gateway.files.assemble import assemble
from gateway.files.options import Request
from gateway.files.sidecars import with_sidecars
from scoring.recording import Recording


def load_recording(form: str, request: Request) -> Recording:
    """`form` names a module of `formats`."""
    contents = import_module(f"gateway.files.formats.{form}").load(request)
    return assemble(with_sidecars(contents, request.path), request.options)
