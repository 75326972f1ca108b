"""The EMG block of a BTS Bioengineering .tdf file, in volts.

The block's own count of samples is 49 short in BTS's files, so the segments give the length.
"""

import struct

import numpy as np
from numpy.typing import NDArray

from gateway.files import limits
from gateway.files.channel import Channel, Contents, Heading, Kind, channels_of
from gateway.files.decoding import decode_label
from gateway.files.kinds import kind_of_name
from gateway.files.options import Request
from gateway.files.sources import Gapped, OpenFile, Records, RecordSource, as_floats
from scoring.errors import InputError
from scoring.recording import Floats

_HEADER_BYTES, _ENTRY_BYTES, _LABEL_BYTES = 64, 288, 256
_EMG_BLOCK = 11
_BY_TRACK, _BY_FRAME = 1, 2


def load(request: Request) -> Contents:
    file = OpenFile(request.path)
    layout, offset, size = _emg_block(file)
    count, rate_hz = struct.unpack("<ii", file.read(offset, 8))
    if count < 1 or rate_hz < 1:
        raise InputError(f"Its EMG block is empty or damaged: {count} channels at {rate_hz} Hz.")
    limits.check_columns(count)
    body = offset + 16 + 2 * count  # after start time, sample count and the map of inputs
    if layout == _BY_TRACK:
        return Contents(_tracks(file, body, count, rate_hz))
    if layout == _BY_FRAME:
        return Contents(_frames(file, range(body, offset + size), count, rate_hz))
    raise InputError(f"Its EMG block has layout {layout}, but only 1 and 2 are known.")


def _emg_block(file: OpenFile) -> tuple[int, int, int]:
    """The layout, offset and size of the EMG block."""
    (entries,) = struct.unpack("<i", file.read(20, 4))
    for entry in range(min(entries, 1000)):
        kind, layout, offset, size = struct.unpack(
            "<IIII", file.read(_HEADER_BYTES + entry * _ENTRY_BYTES, 16)
        )
        if kind == _EMG_BLOCK:
            return layout, offset, size
    raise InputError("It has no EMG block.")


def _heading(file: OpenFile, offset: int, rate_hz: int) -> Heading:
    name = decode_label(file.read(offset, _LABEL_BYTES))
    return Heading(name, "V", rate_hz, kind_of_name(name) or Kind.EMG)


def _tracks(file: OpenFile, offset: int, count: int, rate_hz: int) -> list[Channel]:
    """Each track is a label, a list of (start, length) segments, and their samples."""
    channels = []
    for _ in range(count):
        heading = _heading(file, offset, rate_hz)
        (segments,) = struct.unpack("<i", file.read(offset + _LABEL_BYTES, 4))
        table = file.read(offset + _LABEL_BYTES + 8, 8 * segments)
        starts, lengths = np.frombuffer(table, "<u4").astype(np.int64).reshape(-1, 2).T
        offset += _LABEL_BYTES + 8 + len(table)
        stored = int(lengths.sum())
        if offset + 4 * stored > file.size:
            raise InputError(f"It is cut short, or damaged, within the channel {heading.name!r}.")
        if np.any(starts[1:] < (starts + lengths)[:-1]) or np.any(starts > 100 * file.size):
            raise InputError(f"The segments of the channel {heading.name!r} are damaged.")
        source = RecordSource(Records(file, offset, 4), 1, (1, stored), _decode)
        runs = np.column_stack([starts, np.cumsum(lengths) - lengths, lengths])
        channels.append(Channel(heading, Gapped(source, runs) if segments else source, 0))
        offset += 4 * stored
    return channels


def _frames(file: OpenFile, body: range, count: int, rate_hz: int) -> list[Channel]:
    """All labels, then one value of each channel for each sample."""
    headings = [_heading(file, body.start + i * _LABEL_BYTES, rate_hz) for i in range(count)]
    records = Records(file, body.start + count * _LABEL_BYTES, 4 * count)
    samples = min(records.count, max(body.stop - records.offset, 0) // records.record_bytes)
    return channels_of(headings, RecordSource(records, 1, (count, samples), _decode))


def _decode(records: NDArray[np.uint8]) -> Floats:
    return as_floats(records.view("<f4")).T
