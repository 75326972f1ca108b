"""`myoclock cohort`: many labelled recordings of twins."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from myoclock.cli import twin_options as flags
from scoring.errors import InputError

app = typer.Typer()


@app.command()
def cohort(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    people: Annotated[int, typer.Option(metavar="N", min=1, help="How many twins.")] = 100,
    visits: Annotated[int, typer.Option(metavar="N", min=1, help="Days for each twin.")] = 1,
    min_age: Annotated[float, typer.Option(metavar="YEARS", help="The youngest age.")] = 20,
    max_age: Annotated[float, typer.Option(metavar="YEARS", help="The oldest age.")] = 90,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The first twin's; the rest count up.")
    ] = 0,
    protocol: flags.Protocol = "sit-to-stand",
    form: Annotated[
        Literal["bdf", "edf", "csv"], typer.Option("--format", help="Of the recordings.")
    ] = "bdf",
    bids: Annotated[bool, typer.Option("--bids", help="Write a BIDS-EMG dataset.")] = False,
    workers: flags.Workers = None,
    sex: flags.Sex = None,
    activity: flags.Activity = "active",
    scenario: flags.Scenarios = None,
    muscle: flags.Muscle = None,
    grid: flags.Grid = None,
    rate: flags.Rate = None,
    duration: flags.Duration = None,
    repetitions: flags.Repetitions = None,
    load: flags.Load = None,
    fault: flags.Faults = None,
) -> None:
    """Write a cohort of twins, with the table of ages that `myoclock train` reads."""
    from myoclock.cli.progress import progress_bars
    from myoclock.simulation import write_cohort
    from twin import cohort_trials

    if bids and form != "bdf":
        raise InputError(f"--bids writes BDF files, so leave out --format {form}.")
    first_visits = cohort_trials(people, (min_age, max_age), seed, **flags.trial_options(locals()))
    trials = [replace(trial, visit=visit) for trial in first_visits for visit in range(visits)]
    with progress_bars() as show:
        table = write_cohort(
            trials,
            out,
            form="bids" if bids else form,
            workers=workers,
            progress=partial(show, "Recordings"),
        )
    print(f"Wrote {len(trials)} recordings of {people} twins. Their ages are in {table}")
