"""Biopac AcqKnowledge text exports: the sampling period, then each channel's name and unit."""

import re

from gateway.files.channel import Heading

_PERIOD = re.compile(r"(\d{1,9}(?:[.,]\d+)?) msec/sample", re.I)
_COUNT = re.compile(r"(\d{1,4}) channels?", re.I)


def describe(notes: list[str], headings: list[Heading]) -> list[Heading] | None:
    period = next(filter(None, map(_PERIOD.match, notes)), None)
    count = next(filter(None, map(_COUNT.fullmatch, notes)), None)
    if not (period and count):
        return None
    channels, listed = int(count[1]), notes[notes.index(count[0]) + 1 :]
    if not 0 < channels <= len(headings) or len(listed) != 2 * channels:
        return None
    period_ms = float(period[1].replace(",", "."))
    rate_hz = round(1000 / period_ms, 6) if period_ms else None
    pairs = zip(listed[::2], listed[1::2], strict=True)
    return headings[:-channels] + [Heading(name, unit, rate_hz) for name, unit in pairs]
