"""The CCA and the NMF grid scores of young and old twins. No trait was fitted to either."""

import numpy as np

from scoring.contraction_features import cca_curve, mean_features, texture
from scoring.examination import examine
from scoring.recording import Floats
from twin.cohort import cohort_trials, map_cohort
from twin.simulation import Simulation
from twin.studies import published as paper
from twin.studies.contrasts import CRITERION, direction_row
from twin.studies.findings import Context, Plot, Row, Section, new_figure

FIRST_SEED = 7_100_000
AGES_YEARS = {"young": (21, 41), "old": (48, 76)}  # the paper's 31 ± 6 and 62 ± 8
SOURCES = 31


def measure(simulation: Simulation) -> tuple[Floats, list[float]] | None:
    """The CCA curve and the grid scores, or None where either would be withheld or cut short."""
    examination = examine(simulation.recording, "sit-to-stand")
    if examination.doubt:
        return None
    curve, scores = cca_curve(examination), texture(examination, mean_features(examination))
    if isinstance(curve, str) or curve.size < SOURCES or scores is None:
        return None
    return curve, [getattr(scores, name) for name in paper.GRID_SCORES]


def run(context: Context) -> list[Section]:
    people = context.size(quick=16, full=100)
    curves, scores = [], []
    for index, (name, ages) in enumerate(AGES_YEARS.items()):
        trials = cohort_trials(people, ages, FIRST_SEED + 10_000 * index)
        progress = context.progress(f"CCA and grid scores, {name}")
        found = map_cohort(measure, trials, workers=context.workers, progress=progress)
        curves.append(np.array([each[0] for each in found if each]))
        scores.append(np.array([each[1] for each in found if each]))
    grid_rows = [
        direction_row(f"Grid {name}", scores[0][:, column], scores[1][:, column], published)
        for column, (name, published) in enumerate(paper.GRID_SCORES.items())
    ]
    text = (
        f"{len(curves[0])} young twins (21–40) and {len(curves[1])} old (48–75) were scored in "
        f"sit-to-stand. No trait was fitted to these results. {CRITERION} The published grid "
        "scores cannot come from five labels, so only their directions compare."
    )
    rows = [*_cca_rows(curves), *grid_rows]
    return [Section("CCA and grid scores", text, rows, plots=[_plot(curves, scores)])]


def _cca_rows(curves: list[Floats]) -> list[Row]:
    summaries = ([c.mean(axis=1) for c in curves], [c.std(axis=1, ddof=1) for c in curves])
    rows = []
    for (name, theirs), (young, old) in zip(paper.CCA.items(), summaries, strict=True):
        rows.append(direction_row(name, young, old, (theirs[0].mean, theirs[1].mean)))
        rows.append(
            Row(
                f"{name}, spread between people, young; old",
                f"{young.std(ddof=1):.2g}; {old.std(ddof=1):.2g}",
                f"{theirs[0].sd:g}; {theirs[1].sd:g}",
                value=float(young.std(ddof=1)),
            )
        )
    return rows


def _plot(curves: list[Floats], scores: list[Floats]) -> Plot:
    figure = new_figure()
    cca, *boxes = figure.subplots(1, 5, width_ratios=[3, 1, 1, 1, 1])
    sources = np.arange(1, SOURCES + 1)
    for name, group in zip(AGES_YEARS, curves, strict=True):
        cca.plot(sources, group.mean(axis=0), label=name)
        cca.fill_between(sources, *np.percentile(group, [10, 90], axis=0), alpha=0.2)
    cca.set(xlabel="Source", ylabel="Canonical correlation")
    cca.legend()
    for column, (axes, name) in enumerate(zip(boxes, paper.GRID_SCORES, strict=True)):
        axes.boxplot(
            [group[:, column] for group in scores], tick_labels=list(AGES_YEARS), widths=0.6
        )
        axes.set_title(name, fontsize="medium")
    return Plot.of(figure, "Mean CCA curves with their 10th to 90th centiles, and the grid scores.")
