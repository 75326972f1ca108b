"""Holds to failure: the reference pool of Potvin and Fuglevand, then young and old twins."""

import numpy as np

from scoring.details import Hold
from scoring.examination import examine
from scoring.hold import hold_trends
from scoring.recording import Floats
from twin.cohort import map_cohort
from twin.drive import STEP_S, TICKS, Drive, Irregularity
from twin.pool import Physiology
from twin.randomness import generator
from twin.simulation import Simulation
from twin.studies import published as paper
from twin.studies.contrasts import CRITERION, direction_row
from twin.studies.findings import Context, Plot, Row, Section, met, new_figure, reproduced
from twin.trial import Trial

FIRST_SEED = 7_300_000
AGES_YEARS = {"young": 23, "old": 73}  # between those of the two papers
LOAD = 0.2

Held = tuple[float, Hold]  # the endurance in minutes, and the scorer's trends


def reference_hold(load: float) -> tuple[float, Floats, Floats]:
    """The endurance in s, and at each step the force given and the most that could have been."""
    drive = Drive(Physiology.reference(), Irregularity(), generator(0, "reference"))
    steps = [drive.step(np.full(TICKS, load))]
    while steps[-1].reserve >= load:
        steps.append(drive.step(np.full(TICKS, load)))
    reserve = np.array([step.reserve for step in steps])
    times_s = STEP_S * np.arange(reserve.size)
    endurance_s = float(np.interp(load, reserve[:-3:-1], times_s[:-3:-1]))
    return endurance_s, np.array([step.force.mean() for step in steps]), reserve


def measure(simulation: Simulation) -> Held | None:
    trends = hold_trends(examine(simulation.recording, "sustained"))
    endurance_s = simulation.truth.endurance_s or simulation.recording.duration_s
    return (endurance_s / 60, trends) if trends else None


def run(context: Context) -> list[Section]:
    return [_reference_section(), _young_and_old(context)]


def _reference_section() -> Section:
    figure, rows = new_figure(10, 2.8), []
    for axes, (load, theirs_s) in zip(
        figure.subplots(1, 3, sharey=True), paper.REFERENCE_ENDURANCE_S.items(), strict=True
    ):
        ours_s, force, reserve = reference_hold(load)
        close = met(abs(ours_s / theirs_s - 1) <= 0.03)
        name, target = f"Endurance at {load:.0%} MVC, s", f"{theirs_s:g} (within 3 %)"
        rows.append(Row(name, f"{ours_s:.1f}", target, close, ours_s))
        times_s = STEP_S * np.arange(force.size)
        axes.plot(times_s, 100 * reserve, label="Most it could give")
        axes.plot(times_s, 100 * force, label="Force")
        axes.axvline(theirs_s, color="0.4", linestyle=":", label="Published endurance")
        axes.set(xlabel="s", ylim=(0, 105))
    figure.axes[0].set_ylabel("% MVC")
    figure.axes[-1].legend(fontsize="small")
    text = (
        "The 120 units of Potvin and Fuglevand 2017, without noise or recovery, tracked each "
        "force through the same loop of spikes, twitches and feedback as every twin."
    )
    return Section("The reference pool", text, rows, plots=[Plot.of(figure, "Holds to failure.")])


def _young_and_old(context: Context) -> Section:
    people, grid = context.size(quick=(3, "3x3"), full=(14, "4x3"))
    groups = []
    for name, age in AGES_YEARS.items():
        trials = [
            Trial(age, "sustained", FIRST_SEED + n, sex="male", grid=grid, rate_hz=1024, load=LOAD)
            for n in range(people)
        ]
        progress = context.progress(f"Holds to failure, {name}")
        held = map_cohort(measure, trials, workers=context.workers, progress=progress)
        groups.append([each for each in held if each])
    text = (
        f"The same {people} men, at 23 and at 73, held 20 % MVC with the biceps until failure, "
        f"under a {grid} grid at 1024 Hz. Slopes are the scorer's, from Laplacian channels. Age "
        f"has no fatigue setting of its own: the old lose fast units and fibres. {CRITERION} The "
        "published core-shape slopes have no stated scale, so only their signs compare."
    )
    rows = _rows(groups)
    if not context.full:
        rows = [Row(row.name, row.measured, row.published, value=row.value) for row in rows]
        text += " So few twins cannot show a difference: only the full form judges them."
    return Section("Young and old at 20 % MVC", text, rows, plots=[_plot(groups)])


def _rows(groups: list[list[Held]]) -> list[Row]:
    def slopes(name: str) -> tuple[Floats, Floats]:
        young, old = (np.array([hold.slopes[name] for _, hold in group]) for group in groups)
        return young, old

    young, old = (np.array([minutes for minutes, _ in group]) for group in groups)
    theirs = paper.ENDURANCE_MIN
    spread = f"{young.std(ddof=1):.1f}; {old.std(ddof=1):.1f}"
    rows = [
        direction_row("Endurance, min", young, old, (theirs[0].mean, theirs[1].mean)),
        Row("Endurance, SD in min, young; old", spread, f"{theirs[0].sd:g}; {theirs[1].sd:g}"),
    ]
    for name, published in paper.SPECTRAL_SLOPES.items():
        label = f"Slope of {name.upper()}, Hz in 5 s"
        rows.append(direction_row(label, *slopes(f"{name}_hz"), published))
    for name, published in paper.SHAPE_SLOPES.items():
        label = f"Core shape, slope of {name.upper()}"
        rows.append(direction_row(label, *slopes(name), published))
        ours = [float(each.mean()) for each in slopes(name)]
        agree = np.array_equal(np.sign(ours), np.sign(published))
        signs = ["; ".join("+" if v > 0 else "−" for v in pair) for pair in (ours, published)]
        rows.append(Row(f"{label}, signs, young; old", signs[0], signs[1], reproduced(agree)))
    return rows


def _plot(groups: list[list[Held]]) -> Plot:
    figure = new_figure()
    panels = {"mdf_hz": "Median frequency, Hz", "arv": "ARV, µV", "lsd": "Left shape distance"}
    for axes, (name, label) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        for colour, group in enumerate(groups):
            for _, hold in group:
                minutes = np.array(hold.times_s) / 60
                axes.plot(minutes, hold.series[name], f"C{colour}", alpha=0.6, lw=0.8)
        axes.set(xlabel="Minutes", ylabel=label)
    return Plot.of(figure, "Each hold, young in blue and old in orange.")
