"""The muscle-age regression against the papers' classifiers, on the same people and folds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.examination import Examination
from scoring.group_statistics import compare_groups
from scoring.intensity import mcd_map, mci_map, over_focus
from scoring.mfa.classifiers import Classification, classify_decades
from scoring.mfa.decades import DECADES, decade_of
from scoring.mfa.examples import Example
from scoring.mfa.fitting import Design, held_out
from scoring.mfa.folds import FOLDS, Indices, fold_numbers, splits
from scoring.mfa.paper_inputs import THIRDS, classifier_inputs
from scoring.recording import Floats
from twin.cohort import map_parallel
from twin.simulation import Simulation
from twin.studies.findings import Context, Plot, Row, Section, Table, met, new_figure
from twin.studies.mfa_training import example_from

THESIS_INPUTS = ("channel-average", "every-channel", *THIRDS)
RIVALS = (
    *((name, c) for name in THESIS_INPUTS for c in ("knn", "svm", "random-forest", "mlp")),
    *(("grid-scores", c) for c in ("logistic", "lda", "knn", "cart", "naive-bayes", "svm")),
    ("vote", "knn"),
    ("vote", "logistic"),
)
LEAKY = ("every-channel", "knn")


@dataclass(frozen=True, eq=False)
class RivalInputs:
    """What each contender is given of one twin."""

    example: Example
    mci_and_mcd: Floats
    papers: dict[str, Floats]


def rival_inputs(examination: Examination, simulation: Simulation) -> RivalInputs | None:
    example = example_from(examination, simulation)
    if isinstance(example, str):
        return None
    maps = mci_map(examination), mcd_map(examination)
    sizes = np.log([over_focus(examination, values) for values in maps])
    return RivalInputs(example, sizes, classifier_inputs(examination))


def contest(people: Sequence[RivalInputs], context: Context) -> Section:
    folds = context.size(3, FOLDS)
    ages = np.array([person.example.age_years for person in people])
    regressions = _regressions(people, fold_numbers(np.arange(len(ages)), ages, folds))
    entries = [(*rival, False) for rival in RIVALS] + [(*LEAKY, True)]
    jobs = [([p.papers[name] for p in people], ages, c, folds, leak) for name, c, leak in entries]
    progress = context.progress("Muscle age, classifiers")
    *results, leaky = map_parallel(_classified, jobs, workers=context.workers, progress=progress)
    classifiers = {f"{c} on {name}": r for (name, c), r in zip(RIVALS, results, strict=True)}

    errors = {name: float(np.abs(years - ages).mean()) for name, years in regressions.items()}
    confusions = {name: _confusion(ages, years) for name, years in regressions.items()}
    errors |= {name: result.error_years for name, result in classifiers.items()}
    confusions |= {name: result.confusion for name, result in classifiers.items()}
    rows = _error_rows(errors, min(classifiers, key=errors.__getitem__))
    rows += [_leak_row(results[RIVALS.index(LEAKY)], leaky), _decades_row(ages, regressions["MFA"])]
    lines = [
        [name, f"{errors[name]:.1f}", f"{100 * np.trace(confusions[name]) / len(ages):.0f}"]
        for name in sorted(errors, key=errors.__getitem__)
    ]
    text = (
        f"Every method was fitted anew on the same {folds} folds of {len(ages)} active twins aged "
        "25–74, under the grid with accelerometer, split by person. A classifier is tuned inside "
        "each training fold and gets all of its paper's features at once; a person takes the "
        "majority of their rises, and counts as the middle of that decade."
    )
    table = Table("Every method", ["Method", "Mean error, years", "Right decade, %"], lines)
    return Section(
        "Muscle age against the papers' methods", text, rows, [table], [_plot(confusions)]
    )


def _classified(job: tuple[list[Floats], Floats, str, int, bool]) -> Classification:
    inputs, ages, classifier, folds, split_by_row = job
    return classify_decades(inputs, ages, classifier, folds=folds, split_by_row=split_by_row)


def _regressions(people: Sequence[RivalInputs], folds: Indices) -> dict[str, Floats]:
    examples = [person.example for person in people]
    # The trunk's features count only if the accelerometer could be relied on in every twin.
    design = Design.of(examples, 1000, accelerometer=True)
    if len(design.rows) < len(examples):
        design = Design.of(examples, 1000, accelerometer=False)
    ages, sizes = design.ages_years, np.array([person.mci_and_mcd for person in people])
    guess = np.empty(len(ages))
    for train, test in splits(folds):
        guess[test] = ages[train].mean()
    two = Design(["mci", "mcd"], sizes, ages, design.people, design.visits)
    return {
        "MFA": held_out(design, folds)[0],
        "MCI with MCD": held_out(two, folds)[0],
        "Guessing the mean": guess,
    }


def _confusion(ages_years: Floats, years: Floats) -> Indices:
    counts = np.zeros((len(DECADES),) * 2, dtype=np.intp)
    np.add.at(counts, (decade_of(ages_years), decade_of(years)), 1)
    return counts


def _error_rows(errors: dict[str, float], best_classifier: str) -> list[Row]:
    ahead = errors["MFA"] < min(error for name, error in errors.items() if name != "MFA")
    labels = {
        "MCI with MCD": "Mean error of MCI with MCD alone",
        "Guessing the mean": "Mean error of guessing the mean",
        best_classifier: f"Mean error of the best classifier ({best_classifier})",
    }
    ours = errors["MFA"]
    return [
        Row("Mean error of MFA on the same folds", f"{ours:.1f} y", "the least", met(ahead), ours),
        *(
            Row(label, f"{errors[name]:.1f} y", value=errors[name])
            for name, label in labels.items()
        ),
    ]


def _leak_row(by_person: Classification, by_trial: Classification) -> Row:
    claimed, true = 100 * by_trial.row_accuracy, 100 * by_person.row_accuracy
    return Row(
        "Rises in the right decade if folds split by trial (kNN on every channel)",
        f"{claimed:.0f} %, against {true:.0f} % by person",
        "up to 96 % (Imrani 2021)",
        value=claimed,
    )


def _decades_row(ages_years: Floats, years: Floats) -> Row:
    found = compare_groups({d: years[decade_of(ages_years) == i] for i, d in enumerate(DECADES)})
    apart = sum(p_value < 0.05 for p_value in found.pairs.values())
    name = f"Pairs of decades whose MFA differs at 5 % ({found.test})"
    return Row(name, f"{apart} of {len(found.pairs)}", value=apart)


def _plot(confusions: dict[str, Indices]) -> Plot:
    figure = new_figure(12, 13)
    panels = figure.subplots(-(-len(confusions) // 6), 6).ravel()
    for axes in panels[len(confusions) :]:
        axes.remove()
    for axes, (name, counts) in zip(panels, confusions.items(), strict=False):
        shares = counts / counts.sum(axis=1, keepdims=True)
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        for (row, column), count in np.ndenumerate(counts):
            colour = "white" if shares[row, column] > 0.6 else "black"
            axes.text(column, row, count, ha="center", va="center", size=8, color=colour)
        ticks = range(len(DECADES)), [decade[:2] for decade in DECADES]
        axes.set_xticks(*ticks, size=7)
        axes.set_yticks(*ticks, size=7)
        axes.set_title(name.replace(" on ", " on\n"), size=9)
    return Plot.of(figure, "Confusion matrices: true decade down, decade given across, in people.")
