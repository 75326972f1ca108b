"""EDF, BDF and their + forms, read a span of data records at a time."""

import math
import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gateway.files import limits
from gateway.files.channel import Channel, Contents, Heading, Kind
from gateway.files.decoding import decode_label
from gateway.files.kinds import kind_of_heading, says_emg
from gateway.files.labels import parse_label, tagged
from gateway.files.options import Request
from gateway.files.sources import Gapped, OpenFile, Records, RecordSource
from scoring.errors import InputError
from scoring.recording import Floats, Signal
from storage.export.edf import SIGNAL_FIELD_WIDTHS
from storage.export.tags import Tags


@dataclass(frozen=True)
class _Signal:
    heading: Heading
    first_byte: int
    per_record: int
    gain: float
    zero: float
    lost_below: float


def load(request: Request) -> Contents:
    file = OpenFile(request.path)
    head = file.read(0, 256)
    width = 3 if head[0] == 0xFF else 2
    signals = _signals(file, _count(head[252:256], "number of signals"), width)
    record_bytes = signals[-1].first_byte + signals[-1].per_record * width
    records = Records(file, 256 * (len(signals) + 1), record_bytes)
    if records.count == 0:
        raise InputError("It is cut short before the end of its first data record.")
    record_s = _number(head[244:252], "record duration")
    if record_s <= 0 and request.options.rate_hz is None:
        raise InputError(f"Its data records last {record_s:g} s. Give the rate with --rate.")
    notes = [signal for signal in signals if _is_annotation(signal.heading.name)]
    onsets_s = _onsets(records, notes[0], width) if notes and head[195:197] == b"+D" else None
    unpadded = re.search(rb"Myoclock samples=(\d+)", head[88:168])
    signals = [signal for signal in signals if signal not in notes]
    channels = {}
    for per_record in {signal.per_record for signal in signals}:
        group = [signal for signal in signals if signal.per_record == per_record]
        samples = min(records.count * per_record, int(unpadded[1]) if unpadded else 2**62)
        decode = partial(_decode, group, width)
        source: Signal = RecordSource(records, per_record, (len(group), samples), decode)
        rate_hz = float(f"{per_record / record_s:.10g}") if record_s > 0 else None
        if onsets_s is not None and rate_hz:
            source = _with_pauses(source, per_record, onsets_s * rate_hz)
        for row, signal in enumerate(group):
            heading = replace(signal.heading, rate_hz=rate_hz)
            channels[signal.first_byte] = Channel(heading, source, row)
    return Contents([channels[byte] for byte in sorted(channels)], _miscount(head, records))


def _is_annotation(label: str) -> bool:
    return label.lower() in ("edf annotations", "bdf annotations")


def _number(field: bytes, what: str) -> float:
    text = decode_label(field)
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30:
        raise InputError(f"Its header is damaged: the {what} is {text!r}.")
    return value


def _count(field: bytes, what: str) -> int:
    value = _number(field, what)
    if value < 1 or not value.is_integer():
        raise InputError(f"Its header is damaged: the {what} is {value:g}.")
    return int(value)


def _signals(file: OpenFile, count: int, width: int) -> list[_Signal]:
    limits.check_columns(count)
    header, fields, offset = file.read(256, 256 * count), [], 0
    for size in SIGNAL_FIELD_WIDTHS:
        fields.append([header[offset + i * size : offset + (i + 1) * size] for i in range(count)])
        offset += size * count
    signals, first_byte = [], 0
    for own in zip(*fields, strict=True):
        signals.append(_signal(own, first_byte, width))
        first_byte += signals[-1].per_record * width
    return signals


def _signal(fields: tuple[bytes, ...], first_byte: int, width: int) -> _Signal:
    heading = _heading(*map(decode_label, fields[:3]))
    per_record = _count(fields[8], f"number of samples in a record of {heading.name}")
    if _is_annotation(heading.name):
        return _Signal(heading, first_byte, per_record, 1, 0, -math.inf)
    low, high, bottom, top = (_number(field, f"range of {heading.name}") for field in fields[3:7])
    if low == high or top - bottom < 1:
        return _Signal(replace(heading, unit=""), first_byte, per_record, 1, 0, -math.inf)
    gain = (high - low) / (top - bottom)
    marks_losses = bottom == 1 - 2 ** (8 * width - 1) and Tags.parse(decode_label(fields[1]))
    zero = (top + bottom) / 2 - (high + low) / 2 / gain if gain else 0
    return _Signal(
        heading, first_byte, per_record, gain, zero, bottom if marks_losses else -math.inf
    )


def _heading(label: str, transducer: str, unit: str) -> Heading:
    heading = Heading(label, unit) if unit else parse_label(label)
    if tags := Tags.parse(transducer):
        return tagged(heading, tags)
    if says_emg(transducer) and not kind_of_heading(heading):
        return replace(heading, kind=Kind.EMG)
    return heading


def _decode(group: list[_Signal], width: int, records: NDArray[np.uint8]) -> Floats:
    size = group[0].per_record * width
    values = np.empty((len(group), len(records) * group[0].per_record))
    words = np.zeros((values.shape[1], 4), dtype=np.uint8)
    for row, signal in zip(values, group, strict=True):
        own = records[:, signal.first_byte : signal.first_byte + size]
        words[:, 4 - width :] = own.reshape(-1, width)
        digital = words.view("<i4")[:, 0] >> (32 - 8 * width)
        row[:] = (digital - signal.zero) * signal.gain
        row[digital < signal.lost_below] = np.nan
    return values


def _onsets(records: Records, notes: _Signal, width: int) -> Floats:
    """When each record of a discontinuous file starts, in seconds after the first."""
    onsets = []
    for index in range(records.count):
        offset = records.offset + index * records.record_bytes + notes.first_byte
        stamp = records.file.read(offset, min(notes.per_record * width, 40)).split(b"\x14")[0]
        onsets.append(_number(stamp, f"start of record {index + 1}"))
    return np.array([onset - onsets[0] for onset in onsets])


def _with_pauses(source: Signal, per_record: int, onsets: Floats) -> Signal:
    starts = np.rint(onsets)
    if np.any(np.diff(starts) < per_record - 1) or starts[-1] > limits.MAX_SAMPLES:
        raise InputError("The start times of its data records overlap or are damaged.")
    origins = np.arange(len(starts)) * per_record
    runs = np.column_stack([starts, origins, np.full(len(starts), per_record)])
    return Gapped(source, runs.astype(np.int64))


def _miscount(head: bytes, records: Records) -> list[str]:
    declared = decode_label(head[236:244])
    if declared.isdecimal() and int(declared) != records.count:
        outcome = ": it may be cut short" if int(declared) > records.count else "; all were read"
        return [
            f"The header counts {declared} records, but the file holds {records.count}{outcome}."
        ]
    if (records.file.size - records.offset) % records.record_bytes:
        return ["The file is cut short: its last, incomplete data record was left out."]
    return []
