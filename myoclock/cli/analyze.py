"""`myoclock analyze`: score one recording from a file."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import file_options as flags

if TYPE_CHECKING:
    from gateway.files import ReadOptions
    from scoring.calibration import Calibration

app = typer.Typer()

Protocol = Annotated[
    str, typer.Option(metavar="P", help="sit-to-stand, sustained, cyclic or walking.")
]
Age = Annotated[
    float | None,
    typer.Option(metavar="YEARS", help="The person's age, to compare the muscle age with."),
]
Model = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A muscle-age model from `myoclock train`.")
]
Mvc = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="5 s of rest and 5 s of maximal effort; adds % MVC."),
]
Report = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Also write a page with every chart.")
]


@app.command()
def analyze(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The recording.")],
    protocol: Protocol,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    grid: flags.Grid = None,
    channels: flags.Channels = None,
    sheet: flags.Sheet = None,
    muscle: flags.Muscle = None,
    age: Age = None,
    model: Model = None,
    mvc: Mvc = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    report: Report = None,
) -> None:
    """Score a recording: quality, contractions, fatigue and muscle age."""
    from threadpoolctl import threadpool_limits

    from gateway.files import ReadOptions, read_recording
    from myoclock.cli.progress import passing_bar
    from scoring.analysis import score
    from scoring.blocks import stage
    from scoring.examination import examine
    from scoring.mfa import load_model
    from scoring.protocols import parse_protocol

    exercise = parse_protocol(protocol)
    if report:
        _check_report(report, inputs=[file, model, mvc])
    options = ReadOptions(rate, unit, grid, channels, sheet, muscle)
    models = [load_model(model)] if model else None
    calibration = _calibration(mvc, options) if mvc else None
    with passing_bar() as show, threadpool_limits(1):
        recording = read_recording(file, options, partial(show, "Reading"))
        scoring = partial(show, "Scoring")
        examination = examine(recording, exercise, stage(scoring, 0, 0.5))
        result = score(
            examination,
            age_years=age,
            models=models,
            calibration=calibration,
            progress=stage(scoring, 0.5, 1),
        )
    if report:
        from myoclock.report import write_report

        write_report(report, examination, result, title=file.name)
    if as_json:
        print(result.model_dump_json(indent=2, ensure_ascii=True))
    else:
        from myoclock.cli.summary import print_summary

        print_summary(result, title=file.name, report=report)


def _check_report(report: Path, inputs: list[Path | None]) -> None:
    """Refuse before the work is done, and never write over a file that is being read."""
    from scoring.errors import InputError

    if not report.parent.is_dir() or report.is_dir():
        raise InputError(f"--report is {report}, but must be a file in a folder that exists.")
    if report.exists() and any(path and path.exists() and report.samefile(path) for path in inputs):
        raise InputError(f"--report is {report}, which is also an input. Choose another name.")


def _calibration(path: Path, options: "ReadOptions") -> "Calibration":
    from gateway.files import read_recording
    from scoring.calibration import calibrate
    from scoring.errors import InputError

    calibration = calibrate(read_recording(path, options))
    if isinstance(calibration, str):
        raise InputError(f"{path} cannot serve as a calibration. {calibration}")
    return calibration
