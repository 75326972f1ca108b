"""Curves and grid maps drawn with block characters."""

from collections.abc import Sequence

import numpy as np
from rich.text import Text

from scoring.details import Curve, Layout
from scoring.result import Contraction
from scoring.rounding import thinned

_BARS = "▁▂▃▄▅▆▇█"
_SHADES = ("··", "░░", "▒▒", "▓▓", "██")


def sparkline(values: Sequence[float | None], width: int, lowest: float | None = None) -> str:
    """At most `width` bars, from `lowest` (by default the least value) up. A gap is a space."""
    means = thinned(np.array(values, dtype=float), width)
    if np.isnan(means).all():
        return ""
    floor = np.nanmin(means) if lowest is None else lowest
    shares = (means - floor) / (np.nanmax(means) - floor or 1)
    return "".join(" " if np.isnan(s) else _BARS[round(s * (len(_BARS) - 1))] for s in shares)


def timeline(envelope: Curve, contractions: list[Contraction], width: int) -> Text:
    """The envelope, with the contractions coloured."""
    bars = sparkline(envelope.values, width, lowest=0)
    bar_s = envelope.step_s * -(-len(envelope.values) // width)
    text = Text(bars, style="bright_black")
    for contraction in contractions:
        text.stylize("cyan", round(contraction.start_s / bar_s), round(contraction.end_s / bar_s))
    return text


def grid_map(title: str, layout: Layout, values: Sequence[float | None]) -> Text:
    """A shaded cell for each electrode, and the range beneath."""
    known = [value for value in values if value is not None] or [0.0]
    low, high = min(known), max(known)
    cells = [
        "×" if value is None else _SHADES[round((value - low) / (high - low or 1) * 4)]
        for value in values
    ]
    return grid_cells(title, layout, cells) + Text(f"\n{low:.3g}–{high:.3g}", style="dim")


def grid_cells(title: str, layout: Layout, cells: Sequence[str]) -> Text:
    """Up to two characters for each electrode, with row 0 at the bottom."""
    at = dict(zip(layout.positions, cells, strict=True))
    lines = (
        "".join(at.get((row, column), "").rjust(2) for column in range(layout.columns))
        for row in reversed(range(layout.rows))
    )
    return Text.assemble((f"{title}\n", "bold"), ("\n".join(lines), "cyan"))
