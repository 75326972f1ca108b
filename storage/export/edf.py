"""Write EDF+ or BDF+ a few data records at a time.

A lost sample is stored one step below the declared digital minimum, and its span is annotated
as BAD_ACQ_SKIP, which MNE-Python skips. The header states the length without padding.
"""

import math
import unicodedata
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from scoring.errors import InputError
from scoring.recording import Floats, Recording
from storage.export.columns import Column, blocks_of, columns_of

# Label, transducer, unit, physical and digital minimum and maximum, filter, samples, reserved.
SIGNAL_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_ANNOTATION_BYTES = 96
_LARGEST_VALUE = 9_999_999  # with a sign, it fills a header field


@dataclass(frozen=True)
class _Format:
    name: str
    version: bytes
    sample_bytes: int

    @property
    def peak(self) -> int:
        return (1 << (8 * self.sample_bytes - 1)) - 1


EDF = _Format("EDF", b"0       ", 2)
BDF = _Format("BDF", b"\xffBIOSEMI", 3)


def write_edf(recording: Recording, file: BinaryIO, form: _Format) -> None:
    per_record, record_s = _record_size(recording.rate_hz)
    ranges = _ranges(recording, form.peak)
    file.write(_header(recording, form, ranges))
    low, high = ranges[:, :1], ranges[:, 1:]
    for start, block in blocks_of(recording, per_record):
        digital = np.rint((block - (high + low) / 2) * (2 * form.peak / (high - low)))
        digital[np.isnan(block)] = -form.peak - 1
        digital = np.pad(digital, ((0, 0), (0, -block.shape[1] % per_record)), mode="edge")
        for first in range(0, block.shape[1], per_record):
            span = slice(first, first + per_record)
            words = np.ascontiguousarray(digital[:, span], dtype="<i4")
            file.write(words.view(np.uint8).reshape(-1, 4)[:, : form.sample_bytes].tobytes())
            onset_s = (start + first) // per_record * record_s
            file.write(_annotations(block[: recording.channels, span], onset_s, recording.rate_hz))


def labels_of(columns: list[Column]) -> list[str]:
    """The columns' names as EDF allows them: ASCII, 16 characters, no two alike."""
    labels: list[str] = []
    for number, column in enumerate(columns, 1):
        label = _ascii(column.name)[:16].strip()
        if not label or label in labels or label.endswith("DF Annotations"):
            label = f"{label[:10]}~{number}"
        labels.append(label)
    return labels


def _ascii(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).replace("μ", "u")
    return "".join(letter for letter in plain if " " <= letter <= "~")


def _record_size(rate_hz: float) -> tuple[int, float]:
    """Samples and seconds of a data record: the pair whose ratio is nearest to `rate_hz`."""
    if rate_hz.is_integer():
        return int(rate_hz), 1.0
    counts = np.arange(1, math.ceil(2 * rate_hz) + 1)
    seconds = np.maximum(np.round(counts / rate_hz, 6), 1e-6)
    best = np.argmin(np.round(np.abs(counts / seconds - rate_hz), 9)[::-1])
    return int(counts[::-1][best]), float(seconds[::-1][best])


def _ranges(recording: Recording, peak: int) -> Floats:
    """The physical (minimum, maximum) of each column. Whole numbers that fit stay exact."""
    count = len(columns_of(recording))
    low, high, whole = np.full(count, np.nan), np.full(count, np.nan), np.ones(count, dtype=bool)
    for _, block in blocks_of(recording):
        low = np.fmin(low, np.fmin.reduce(block, axis=1))
        high = np.fmax(high, np.fmax.reduce(block, axis=1))
        whole &= ~np.any(np.abs(block - np.rint(block)) > 0, axis=1)
    extremes = zip(np.nan_to_num(low), np.nan_to_num(high), whole, strict=True)
    return np.array([_range(low, high, peak if exact else 0) for low, high, exact in extremes])


def _range(low: float, high: float, exact_peak: int) -> tuple[float, float]:
    largest = max(-low, high)
    if largest > _LARGEST_VALUE:
        raise InputError(f"A sample is {largest:g}, too large for EDF or BDF. Write .csv instead.")
    if exact_peak and largest <= exact_peak:
        return -exact_peak, exact_peak
    if exact_peak and high - low <= 2 * exact_peak and low + 2 * exact_peak <= _LARGEST_VALUE:
        return low, low + 2 * exact_peak
    scale = 10 ** max(6 - len(str(math.ceil(largest))), 0)
    if low <= 0 <= high:  # keeps 0 exact
        low, high = -largest, largest
    bottom = math.floor(low * scale)
    return bottom / scale, max(math.ceil(high * scale), bottom + 1) / scale


def _header(recording: Recording, form: _Format, ranges: Floats) -> bytes:
    per_record, record_s = _record_size(recording.rate_hz)
    columns = columns_of(recording)
    digital = (-form.peak, form.peak)
    signals: list[tuple[object, ...]] = [
        (label, column.tags, column.unit, *map(_number, physical), *digital, "", per_record, "")
        for label, column, physical in zip(labels_of(columns), columns, ranges, strict=True)
    ]
    notes = (-form.peak - 1, form.peak, "", _ANNOTATION_BYTES // form.sample_bytes, "")
    signals.append((f"{form.name} Annotations", "", "", -1, 1, *notes))
    fields: list[tuple[object, int]] = [
        ("X X X X", 80),
        (f"Startdate X X X Myoclock samples={recording.samples}", 80),
        ("01.01.8500.00.00", 16),
        (256 * (len(signals) + 1), 8),
        (f"{form.name}+C", 44),
        (math.ceil(recording.samples / per_record), 8),
        (_number(record_s), 8),
        (len(signals), 4),
    ]
    fields += [(row[i], width) for i, width in enumerate(SIGNAL_FIELD_WIDTHS) for row in signals]
    text = "".join(_ascii(str(value))[:width].ljust(width) for value, width in fields)
    return form.version + text.encode("ascii")


def _number(value: float) -> str:
    return np.format_float_positional(value, precision=6, trim="-")


def _annotations(record: Floats, onset_s: float, rate_hz: float) -> bytes:
    text = f"+{_number(onset_s)}\x14\x14\x00"
    lost = np.flatnonzero(np.isnan(record).all(axis=0))
    if lost.size:
        start_s, length_s = onset_s + lost[0] / rate_hz, (lost[-1] - lost[0] + 1) / rate_hz
        text += f"+{_number(start_s)}\x15{_number(length_s)}\x14BAD_ACQ_SKIP\x14\x00"
    return text.encode("ascii").ljust(_ANNOTATION_BYTES, b"\0")
