"""`myoclock validate`: the studies on twins, as a report."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import twin_options as flags
from scoring.errors import InputError

if TYPE_CHECKING:
    from twin.studies.report import Findings

app = typer.Typer()
_COLOURS = {"met": "green", "reproduced": "green", "missed": "red", "not reproduced": "yellow"}


@app.command()
def validate(
    out: Annotated[
        Path, typer.Option(metavar="FILE.html", help="The report. Its JSON is written beside it.")
    ] = Path("validation.html"),
    full: Annotated[
        bool, typer.Option("--full/--quick", help="The full cohorts, or small ones for a look.")
    ] = False,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STUDY",
            help="ageing, endurance, signatures, realism, mfa or alerts. May be repeated.",
        ),
    ] = None,
    real_grid: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A real grid recording of a hold, to compare with."),
    ] = None,
    workers: flags.Workers = None,
) -> None:
    """Compare the twin with published cohorts, and test the scores on it."""
    from gateway.files import read_recording
    from myoclock.cli.progress import progress_bars
    from storage.export.atomic import replacing
    from twin.checks import check_choice
    from twin.studies import STUDIES, realism, report, run_study
    from twin.studies.findings import Context

    # Every mistake is found now, and not after the studies have run.
    if out.suffix.lower() != ".html":
        raise InputError(f"--out is {out}, but must end in .html.")
    for name in only or ():
        check_choice("study", name, STUDIES)
    real = read_recording(real_grid) if real_grid else None
    if real:
        realism.portrait(real)
    form, table = "full" if full else "quick", out.with_suffix(".json")
    with replacing(out) as page, replacing(table) as data, progress_bars() as show:
        context = Context(full, workers, real, show)
        findings = {name: run_study(name, context) for name in dict.fromkeys(only or STUDIES)}
        page.write(report.as_html(findings, form).encode())
        data.write(report.as_json(findings, form).encode())
    _print(findings)
    print(f"{report.tally(findings)}. Wrote {out} and {table}")


def _print(findings: "Findings") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    for section in (each for study in findings.values() for each in study if each.rows):
        table = Table(section.title, "Measured", "Published, or target", "", box=box.SIMPLE_HEAD)
        table.columns[-1].no_wrap = True
        for row in section.rows:
            verdict = Text(row.verdict, _COLOURS.get(row.verdict, "dim"))
            table.add_row(Text(row.name), Text(row.measured), Text(row.published), verdict)
        Console().print(table)
