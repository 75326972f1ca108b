"""`myoclock train`: a muscle-age model from a clinic's recordings, or the shipped ones anew."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import file_options as flags
from myoclock.cli.twin_options import Workers
from scoring.errors import InputError

if TYPE_CHECKING:
    from myoclock.training import Training

app = typer.Typer()


@app.command()
def train(
    table: Annotated[
        Path | None,
        typer.Argument(metavar="TABLE", help="Columns: file, person, age, and perhaps visit."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.json", help="The model; its card is written beside it."),
    ] = None,
    name: Annotated[
        str, typer.Option(metavar="TEXT", help="The first part of the model's name.")
    ] = "clinic",
    twins: Annotated[
        bool, typer.Option("--twins", help="Regenerate the shipped models in place instead.")
    ] = False,
    workers: Workers = None,
    rate: flags.Rate = None,
    unit: flags.Unit = None,
    grid: flags.Grid = None,
    channels: flags.Channels = None,
    sheet: flags.Sheet = None,
    muscle: flags.Muscle = None,
) -> None:
    """Fit a muscle-age model on your own sit-to-stand recordings and a table of ages."""
    if twins:
        if any((table, out, rate, unit, grid, channels, sheet, muscle)):
            raise InputError("--twins takes no table, and no other flag than --workers.")
        _regenerate_shipped(workers)
        return
    if table is None or out is None:
        raise InputError(
            "Give a table of ages and a file: myoclock train ages.csv --out model.json"
        )

    from gateway.files import ReadOptions
    from myoclock import training
    from myoclock.cli.progress import progress_bars

    training.card_path_for(out)
    options = ReadOptions(rate, unit, grid, channels, sheet, muscle)
    with progress_bars() as show:
        progress = partial(show, "Recordings")
        done = training.train(
            table, label=name, options=options, workers=workers, progress=progress
        )
    _save(done, out)
    print(f"Use it with: myoclock analyze FILE --protocol sit-to-stand --model {out}")


def _regenerate_shipped(workers: int | None) -> None:
    from myoclock.cli.progress import progress_bars
    from myoclock.training import train_on_twins
    from scoring.mfa.model import SHIPPED_FOLDER
    from twin.studies.mfa_training import MONTAGES

    for montage in MONTAGES:
        with progress_bars() as show:
            done = train_on_twins(montage, workers=workers, progress=partial(show, montage))
        _save(done, SHIPPED_FOLDER / f"twin-{montage}.json")


def _save(done: "Training", path: Path) -> None:
    for file, reason in done.left_out.items():
        print(f"Left out {file}: {reason}", file=sys.stderr)
    card_path, best = done.save(path), done.model.estimators[0]
    measured = best.performance
    print(f"Wrote {done.model.name} to {path}, and its card to {card_path}")
    print(
        f"On {measured.people} people, split by person: mean error {measured.error_years:.1f} "
        f"years (guessing the mean: {measured.guess_error_years:.1f}), 90 % interval "
        f"±{best.half_width_years:.1f}."
    )
    print(f"Its results will say: {done.model.caveat}.")
