"""Maps of a grid as coloured tables, so that every cell's value can be read and copied."""

from collections.abc import Sequence
from html import escape

from matplotlib import colormaps
from matplotlib.colors import to_hex

from myoclock.cli.summary_rows import number, unit
from myoclock.report.markup import note
from scoring.details import ByChannel, Layout
from scoring.grid_scores import CLUSTERS
from scoring.mfa.decades import DECADES
from scoring.result import Result

Cell = tuple[str, float] | None  # its text, and its place on the colour scale from 0 to 1


def grid_maps(result: Result) -> str:
    details, mfa = result.details, result.scores.mfa
    if not (details.grid and details.maps):
        return ""
    measured = {
        f"Amplitude (RMS), {unit(result)}": details.maps.rms,
        f"Intensity (MCI), {unit(result)}": details.maps.mci,
        "Duration (MCD), s": details.maps.mcd_s,
        "SNR, dB": details.maps.snr_db,
    }
    maps = [_map(name, details.grid, _scaled(v), "BuGn") for name, v in measured.items() if v]
    if details.texture:
        cells = [(str(k), k / CLUSTERS) if k else None for k in details.texture.clusters]
        maps.append(_map("NMF clusters, weakest first", details.grid, cells, "Purples"))
    if mfa and mfa.vote:
        votes = [
            (decade.replace("-", "–"), DECADES.index(decade) / (len(DECADES) - 1))
            if decade
            else None
            for decade in mfa.vote.channel_decades
        ]
        maps.append(_map("Muscle age by vote, years", details.grid, votes, "YlOrBr"))
    legend = "Columns run along the fibres. × marks the reference, or an electrode left out."
    return f'<div class="maps">{"".join(maps)}</div>{note(legend)}'


def _scaled(values: ByChannel) -> list[Cell]:
    """Over at least a fifth of the top value, so that an even map does not look patchy."""
    known = [value for value in values if value is not None] or [0.0]
    middle = (max(known) + min(known)) / 2
    spread = max(max(known) - min(known), abs(max(known)) / 5) or 1
    return [None if v is None else (number(v), 0.5 + (v - middle) / spread) for v in values]


def _map(title: str, layout: Layout, cells: Sequence[Cell], colours: str) -> str:
    at = {place: _cell(cell, colours) for place, cell in zip(layout.positions, cells, strict=True)}
    rows = (
        "".join(at.get((row, column), "<td></td>") for column in range(layout.columns))
        for row in reversed(range(layout.rows))
    )
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table class="map"><caption>{escape(title)}</caption>{body}</table>'


def _cell(cell: Cell, colours: str) -> str:
    if cell is None:
        return '<td class="unused">×</td>'
    # Only the lighter part of the scale, on which dark text stays legible.
    colour = to_hex(colormaps[colours](0.06 + 0.56 * cell[1]))
    return f'<td style="background:{colour}">{escape(cell[0])}</td>'
