"""Puts the report's parts in order, and writes the page."""

from html import escape
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from myoclock.cli import summary_rows as rows
from myoclock.report import curve_charts, headline, signal_charts
from myoclock.report.grid_maps import grid_maps
from myoclock.report.markup import facts, note, section, table
from scoring.examination import Examination
from scoring.quality import GOOD
from scoring.result import Result
from storage.export.atomic import replacing

MOST_CHANNELS = 16  # of more, only the faulty ones are listed
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_report(
    path: str | Path, examination: Examination, result: Result, title: str = "Recording"
) -> None:
    """Write one HTML file that runs no script and fetches nothing."""
    page = _page(examination, result, title)
    with replacing(Path(path)) as file:
        file.write(page.encode(errors="replace"))


def _page(examination: Examination, result: Result, title: str) -> str:
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    body = "\n".join(filter(None, _parts(examination, result)))
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)} · Myoclock</title><style>{style}</style></head>
<body><header><p class="brand">Myoclock</p><h1>{escape(title)}</h1>
<p>{escape(rows.set_up(result))}</p></header>
<main>{body}</main>
<footer>Myoclock {version("myoclock")}, method {escape(result.method)}.
This is no diagnosis.</footer>
</body></html>
"""


def _parts(examination: Examination, result: Result) -> list[str]:
    signal = signal_charts.signal_chart(examination, result)
    return [
        headline.muscle_age(result),
        headline.score_tiles(result),
        headline.cautions(result),
        section("Signal and contractions", signal, facts(rows.signal(result))),
        section("Maps and clusters", grid_maps(result)),
        section("Time and frequency", signal_charts.time_frequency_chart(examination, result)),
        section("CCA and grid scores", curve_charts.cca_chart(result), facts(rows.grid(result))),
        section(
            "Fatigue and shape",
            curve_charts.fatigue_chart(result),
            curve_charts.hold_chart(result),
            curve_charts.shape_chart(result),
            facts(rows.slopes(result)),
        ),
        section("Walking", curve_charts.stride_chart(result), facts(rows.walking(result))),
        section("Features, averaged over the contractions", facts(rows.features(result))),
        section("Channels", _channels(result)),
    ]


def _channels(result: Result) -> str:
    many = len(result.channels) > MOST_CHANNELS
    lines = [
        [c.name, c.quality, rows.number(c.rms), rows.number(c.mdf_hz), c.advice or ""]
        for c in result.channels
        if c.quality != GOOD or not many
    ]
    header = ["Name", "Quality", f"RMS, {rows.unit(result)}", "MDF, Hz"]
    header += ["Advice"] * any(channel.advice for channel in result.channels)
    good = sum(channel.quality == GOOD for channel in result.channels)
    return note(f"Good: {good} of {len(result.channels)}.") + (
        table(header, (line[: len(header)] for line in lines)) if lines else ""
    )
