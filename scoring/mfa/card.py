"""The model card: what a model learnt from, how well it does, and where it must not be used."""

from collections.abc import Iterable, Sequence

import numpy as np

from scoring.group_statistics import MIN_GROUP_SIZE, compare_groups
from scoring.mfa.examples import Example
from scoring.mfa.fitting import FEWEST_REPEATS, Design, held_out
from scoring.mfa.folds import FOLDS, fold_numbers
from scoring.mfa.model import Estimator, MfaModel
from scoring.mfa.set_up import in_words
from scoring.recording import Floats

_COLUMNS = (
    "Recording", "People", "Mean error", "Guessing the mean", "90 % interval", "Slope",
    "Test-retest SD",
)  # fmt: skip


def model_card(model: MfaModel, examples: Sequence[Example], source: str, left_out: int) -> str:
    """The card as Markdown. It names no person and no file.

    Args:
        source: a sentence on where the recordings came from.
        left_out: how many recordings were unfit to learn from.
    """
    set_up, (youngest, oldest) = model.set_up, model.ages_years
    people = len({example.person for example in examples})
    parts = [
        f"# Model card: {model.name}",
        f"Estimates motor functional age from a sit-to-stand recording of the "
        f"{in_words(set_up.muscle)} under {set_up.electrodes}. Every result carries this caveat: "
        f"**{model.caveat}**.",
        "## Data",
        f"{source} The model learnt from {len(examples)} recordings of {people} people aged "
        f"{youngest:.0f} to {oldest:.0f}. Left out for their quality or set-up: {left_out}.",
        "## Method",
        "Ridge regression on features of the action potentials, the envelope and the trunk's "
        "movement. The person's age is never an input. The interval is cross-conformal. Every "
        f"figure below comes from {FOLDS} folds split by person.",
        "## Performance, in years",
        _table(_COLUMNS, map(_performance, model.estimators)),
        "A slope under 1 means that estimates shrink toward the middle age. The verdict allows for "
        f"that. The test-retest SD needs at least {FEWEST_REPEATS} repeat visits.",
        f"## By age ({model.estimators[0].variant})",
        *_by_age(model.estimators[0], examples),
        "## Limits",
        "- It is no diagnosis. It says at what age the people above typically gave such a signal.\n"
        "- The interval holds for people, equipment and placement like theirs, on average over all "
        "ages. It misses more often at both ends of the range.\n"
        "- The score is withheld for another muscle, protocol or montage, an unknown unit, poor "
        "quality, or features far from the training set.",
    ]
    return "\n\n".join(parts) + "\n"


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _performance(estimator: Estimator) -> list[object]:
    measured = estimator.performance
    return [
        estimator.variant,
        measured.people,
        f"{measured.error_years:.1f}",
        f"{measured.guess_error_years:.1f}",
        f"±{estimator.half_width_years:.1f}",
        f"{measured.slope:.2f}",
        "not measured" if measured.retest_sd_years is None else f"{measured.retest_sd_years:.1f}",
    ]


def _by_age(estimator: Estimator, examples: Sequence[Example]) -> list[str]:
    design = Design.of(examples, estimator.rate_hz, estimator.accelerometer)
    estimates, _ = held_out(design, fold_numbers(design.people, design.ages_years))
    first = np.unique(design.people, return_index=True)[1]
    ages, years = design.ages_years[first], estimates[first]
    errors, gaps = years - ages, years - estimator.usual_years(ages)
    tens = (ages // 10 * 10).astype(int)
    groups = {f"{ten}–{ten + 9}": tens == ten for ten in np.unique(tens)}
    rows = [
        [name, among.sum(), f"{np.abs(errors[among]).mean():.1f}"]
        + [f"{values[among].mean():+.1f}" for values in (errors, gaps)]
        for name, among in groups.items()
    ]
    table = _table(["Age", "People", "Mean error", "Raw bias", "Corrected gap"], rows)
    return [table, *_separation({name: years[among] for name, among in groups.items()})]


def _separation(groups: dict[str, Floats]) -> list[str]:
    large = {name: years for name, years in groups.items() if len(years) >= MIN_GROUP_SIZE}
    if len(large) < 2:
        return []
    found = compare_groups(large)
    apart = sum(p_value < 0.05 for p_value in found.pairs.values())
    p_value = "p < 0.001" if found.p_value < 0.001 else f"p = {found.p_value:.3f}"
    return [
        f"Difference in the estimates between these groups: {p_value} ({found.test}). "
        f"Pairs that differ at 5 %: {apart} of {len(found.pairs)}."
    ]
