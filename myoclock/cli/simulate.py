"""`myoclock simulate`: one recording of a twin, with its ground truth."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from myoclock.cli import twin_options as flags

app = typer.Typer()


@app.command()
def simulate(
    age: Annotated[float, typer.Option(metavar="YEARS", help="The person's age, 18 to 100.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .bdf, .edf or .csv file to write.")],
    protocol: flags.Protocol = "sit-to-stand",
    seed: Annotated[int, typer.Option(metavar="N", help="Fixes the person, at every age.")] = 0,
    visit: Annotated[int, typer.Option(metavar="N", help="The same person on another day.")] = 0,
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
    """Simulate a recording of a muscle of known age."""
    from myoclock.cli.progress import progress_bars
    from twin import Trial
    from twin.files import truth_path, write_simulation

    trial = Trial(age, seed=seed, visit=visit, **flags.trial_options(locals()))
    with progress_bars() as show:
        truth = write_simulation(trial, out, partial(show, "Seconds simulated"))
    print(f"Wrote {out}: {trial.protocol}, {truth.sex}, muscle age {truth.muscle_age_years:.1f}.")
    print(f"Ground truth: {truth_path(out)}")
