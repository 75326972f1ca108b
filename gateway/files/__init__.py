"""Recordings and tables read from the files that labs really save."""

from gateway.files.options import ReadOptions
from gateway.files.reader import read_recording
from gateway.files.table import TableRow, read_table

__all__ = ["ReadOptions", "TableRow", "read_recording", "read_table"]
