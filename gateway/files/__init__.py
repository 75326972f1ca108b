"""Recordings and tables read from the files that labs really save."""

from gateway.files.options import ReadOptions
from gateway.files.reader import read_recording

__all__ = ["ReadOptions", "read_recording"]
