"""A result, laid out for the terminal. Every name from a file is printed as plain text."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from rich.columns import Columns
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from myoclock.cli import summary_rows as rows
from myoclock.cli.sketches import grid_cells, grid_map, timeline
from scoring.quality import GOOD
from scoring.result import Result

WIDEST = 100
MOST_CHANNELS = 16  # of more, only the faulty ones are listed
MOST_TIMES = 6
_LABEL_WIDTH = 20


def print_summary(result: Result, title: str, report: Path | None = None) -> None:
    """Print the scores first, then what they rest on."""
    console = Console(markup=False, highlight=False, emoji=False)
    console.width = min(console.width, WIDEST)
    with console.capture() as page:
        console.print(_heading(result, title))
        for name, body in _sections(result, console.width - _LABEL_WIDTH - 6):
            if body:
                console.print(Text(f"\n{name}", style="bold underline"))
                console.print(Padding(body, (0, 0, 0, 2), expand=False))
        if report:
            console.print(f"\nWrote {report}", soft_wrap=True)
    text = "\n".join(line.rstrip() for line in page.get().splitlines())
    print(text.encode(console.encoding, "replace").decode(console.encoding))


def _plain(text: str) -> str:
    """A file's own text must not steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def _heading(result: Result, title: str) -> Text:
    return Text.assemble((_plain(title), "bold"), (f"  {_plain(rows.set_up(result))}", "dim"))


def _sections(result: Result, width: int) -> Iterator[tuple[str, RenderableType | None]]:
    yield "Scores", _table(rows.scores(result), "bold")
    yield "Withheld", _table(rows.withheld(result))
    yield "Warnings", _table((("!", warning) for warning in result.warnings), "yellow", 1)
    yield "Contractions", _table(_contractions(result, max(width, 10)))
    yield "Signal", _table(rows.signal(result))
    yield "Features, averaged over the contractions", _table(rows.features(result))
    yield "Trends", _table(rows.trends(result))
    yield "Walking", _table(rows.walking(result))
    yield "Grid", _table(rows.grid(result))
    yield "Maps (× is not used)", _maps(result)
    yield "Channels", _channels(result)


def _table(
    lines: Iterable[tuple[str, str | Text]], style: str = "", label_width: int = _LABEL_WIDTH
) -> Table | None:
    table = Table.grid(padding=(0, 2))
    table.add_column(width=label_width, style=style)
    table.add_column(overflow="fold")
    for label, value in lines:
        table.add_row(_plain(label), value if isinstance(value, Text) else _plain(value))
    return table if table.row_count else None


def _contractions(result: Result, width: int) -> Iterator[tuple[str, str | Text]]:
    found, details = result.contractions, result.details
    if details.envelope:
        yield "Envelope", timeline(details.envelope, found, width)
    times = [f"{each.start_s:.1f}–{each.end_s:.1f}" for each in found]
    if len(times) > MOST_TIMES:
        times = [*times[:3], "…", times[-1]]
    kind = "rise" if result.protocol == "sit-to-stand" else "contraction"
    yield f"{len(found)} {kind}{'s' * (len(found) != 1)}", f"{', '.join(times)} s" if found else ""
    if details.sit_downs:
        yield "Sit-downs", f"{len(details.sit_downs)}, not scored"
    if details.focus and not details.grid and len(result.channels) > 1:
        yield "Scored on", ", ".join(details.focus)


def _maps(result: Result) -> Columns | None:
    layout, maps, texture = result.details.grid, result.details.maps, result.details.texture
    if not (layout and maps):
        return None
    unit, mfa = rows.unit(result), result.scores.mfa
    named = {f"RMS {unit}": maps.rms, f"MCI {unit}": maps.mci, "MCD s": maps.mcd_s}
    named["SNR dB"] = maps.snr_db
    drawn = [grid_map(title, layout, values) for title, values in named.items() if values]
    if texture:
        drawn.append(grid_cells("Cluster", layout, [str(label) for label in texture.clusters]))
    if mfa and mfa.vote:
        tens = [str((int(d[:2]) + 5) // 10) if d else "×" for d in mfa.vote.channel_decades]
        drawn.append(grid_cells("Vote", layout, tens) + Text("\n× 10 years", style="dim"))
    return Columns(drawn, padding=(0, 3))


def _channels(result: Result) -> RenderableType:
    effort, many = result.details.effort, len(result.channels) > MOST_CHANNELS
    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column("Name", overflow="fold")
    table.add_column("Quality")
    headings = [f"RMS {rows.unit(result)}", "MDF Hz"]
    headings += ["Mean % MVC", "Peak % MVC"] if effort else []
    for heading in headings:
        table.add_column(heading, justify="right")
    for index, channel in enumerate(result.channels):
        if many and channel.quality == GOOD:
            continue
        values = [channel.rms, channel.mdf_hz]
        values += [effort.mean_pct_mvc[index], effort.peak_pct_mvc[index]] if effort else []
        quality = Text(channel.quality, style="yellow" if channel.advice else "green")
        table.add_row(_plain(channel.name), quality, *map(rows.number, values))
    good = sum(channel.quality == GOOD for channel in result.channels)
    if many and good:
        table.add_row(f"{good} of {len(result.channels)}", Text(GOOD, style="green"))
    return table
