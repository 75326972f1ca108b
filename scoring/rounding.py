"""Figures cut to the digits that they can support, ready for JSON."""

import math
from collections.abc import Collection, Iterable

from scoring.recording import Floats

DIGITS = 4


def figure(value: float) -> float:
    """`value` to four significant digits."""
    return float(f"{value:.{DIGITS}g}")


def figures(values: Iterable[float]) -> list[float]:
    return [figure(value) for value in values]


def by_channel(values: Floats, channels: Collection[int]) -> list[float | None]:
    """`values` for the given channels, and None for the others and for NaN."""
    return [
        figure(value) if channel in channels and math.isfinite(value) else None
        for channel, value in enumerate(values)
    ]
