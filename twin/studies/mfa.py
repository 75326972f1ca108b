"""How well the shipped muscle-age models do on twins that they have never seen."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scoring.mfa import shipped_models
from scoring.mfa.decades import DECADES, decade_of
from twin.studies import mfa_cohorts as cohort
from twin.studies.findings import Context, Plot, Row, Section, Table, met, new_figure
from twin.studies.mfa_cohorts import Cohorts, Scored, column, errors, mean_scored, muscle_ages
from twin.studies.mfa_rivals import contest

MOST_ERROR_YEARS = 7.0
COVERAGE_PCT = (85.0, 95.0)
MOST_GAP_YEARS, LEAST_SEDENTARY_GAP_YEARS = 3.0, 4.0
MOST_WITHHELD_PCT = 5.0
SET_UPS = tuple(cohort.SET_UPS.values())


def run(context: Context) -> list[Section]:
    cohorts = cohort.score_cohorts(context)
    rivals = [twin.rivals for twin in cohorts[cohort.ACTIVE] if twin.rivals]
    sections = [_accuracy(cohorts), contest(rivals, context), _gap(cohorts), _robustness(cohorts)]
    if context.full:
        return sections
    note = " The quick form has too few twins to judge: only the full form does."
    return [
        replace(s, text=s.text + note, rows=[replace(row, verdict="reported") for row in s.rows])
        for s in sections
    ]


def _rows(
    name: str,
    measure: Callable[[str], float],
    form: str,
    target: tuple[str, Callable[[float], bool]] | None = None,
) -> list[Row]:
    """One row for each set-up. `target` is its wording, and whether a value meets it."""
    rows = []
    for set_up in SET_UPS:
        value = measure(set_up)
        row = Row(f"{name}: {set_up.lower()}", _shown(value, form))
        if target:
            row = replace(row, published=target[0], verdict=met(target[1](value)))
        rows.append(row if math.isnan(value) else replace(row, value=value))
    return rows


def _shown(value: float, form: str) -> str:
    return "none scored" if math.isnan(value) else form.format(value)


def _error_years(twins: Sequence[Scored], set_up: str) -> float:
    return mean_scored(np.abs(errors(twins, set_up)))


def _covered_pct(twins: Sequence[Scored], set_up: str) -> float:
    low, high, ages = (
        column(twins, set_up, "low"),
        column(twins, set_up, "high"),
        muscle_ages(twins),
    )
    return 100 * mean_scored(np.where(np.isnan(low), np.nan, (low <= ages) & (ages <= high)))


def _withheld_pct(twins: Sequence[Scored], set_up: str) -> float:
    return 100 * float(np.isnan(errors(twins, set_up)).mean())


def _retest_sd_years(cohorts: Cohorts, set_up: str) -> float:
    again = errors(cohorts[cohort.AGAIN], set_up)
    change = again - errors(cohorts[cohort.ACTIVE], set_up)[: again.size]
    return math.sqrt(mean_scored(change**2) / 2)


def _accuracy(cohorts: Cohorts) -> Section:
    active, old = cohorts[cohort.ACTIVE], cohorts[cohort.OLD]
    aim = f"{MOST_ERROR_YEARS:g} y or less", lambda years: years <= MOST_ERROR_YEARS
    least, most = COVERAGE_PCT
    coverage = f"{least:g}–{most:g} %", lambda pct: least <= pct <= most
    rows = [
        *_rows("Mean error, 25–74", lambda s: _error_years(active, s), "{:.1f} y", aim),
        *_rows("90 % interval covers", lambda s: _covered_pct(active, s), "{:.0f} %", coverage),
        *_rows("Mean error, 75–90", lambda s: _error_years(old, s), "{:.1f} y"),
        *_rows("Test-retest SD", lambda s: _retest_sd_years(cohorts, s), "{:.1f} y"),
    ]
    text = (
        f"The shipped models ({', '.join(model.name for model in shipped_models())}) scored "
        f"{len(active)} unseen active twins aged 25–74 and {len(old)} aged 75–90, each under the "
        f"8 × 4 grid and under a bipolar probe; {len(cohorts[cohort.AGAIN])} came back on another "
        "day. The models learnt from the same simulator, so these figures say what the method can "
        "read from this physiology, and nothing about real people."
    )
    return Section(
        "Muscle age", text, rows, plots=[_scatter(active + old, cohorts[cohort.SEDENTARY])]
    )


def _by_decade(cohorts: Cohorts) -> dict[str, list[Scored]]:
    active = cohorts[cohort.ACTIVE]
    return {
        name.replace("-", "–"): [twin for twin in active if decade_of(twin.age_years) == index]
        for index, name in enumerate(DECADES)
    }


def _gap(cohorts: Cohorts) -> Section:
    decades, sedentary = _by_decade(cohorts), cohorts[cohort.SEDENTARY]

    def gap(twins: Sequence[Scored], set_up: str) -> float:
        return mean_scored(column(twins, set_up, "gap_years"))

    def cell(twins: Sequence[Scored], set_up: str) -> str:
        raw = mean_scored(column(twins, set_up, "years") - [twin.age_years for twin in twins])
        return _shown(gap(twins, set_up), "{:+.1f}" + f" ({raw:+.1f})")

    def worst(set_up: str) -> float:
        return max((gap(twins, set_up) for twins in decades.values()), key=abs)

    near = f"within ±{MOST_GAP_YEARS:g} y", lambda years: abs(years) <= MOST_GAP_YEARS
    least = LEAST_SEDENTARY_GAP_YEARS
    older = f"+{least:g} y or more", lambda years: years >= least
    rows = _rows("Corrected gap in the worst decade", worst, "{:+.1f} y", near)
    rows += _rows("Corrected gap of the sedentary", lambda s: gap(sedentary, s), "{:+.1f} y", older)
    groups = decades | {"75–90": cohorts[cohort.OLD], cohort.SEDENTARY: sedentary}
    lines = [[name, *(cell(twins, s) for s in SET_UPS)] for name, twins in groups.items()]
    table = Table("Mean corrected gap in years (raw bias in brackets)", ["Age", *SET_UPS], lines)
    text = (
        "Estimates shrink toward the middle age, so estimate minus age (the raw bias) makes the "
        "young look old and the old young. The corrected gap is taken from the mean estimate of "
        "active people of the same age, which was fitted on the training twins."
    )
    return Section("The gap between muscle age and age", text, rows, [table])


def _robustness(cohorts: Cohorts) -> Section:
    frail = {name: cohorts[name] for name in (cohort.SARCOPENIC, cohort.BED_REST)}
    frail["Active, over 80"] = [twin for twin in cohorts[cohort.OLD] if twin.age_years >= 80]

    def worst(set_up: str) -> float:
        return max(_withheld_pct(twins, set_up) for twins in frail.values())

    def line(name: str, twins: Sequence[Scored]) -> list[str]:
        return [name] + [
            _shown(_error_years(twins, s), "{:.1f}" + f" ({mean_scored(errors(twins, s)):+.1f})")
            + f", {_withheld_pct(twins, s):.0f} % withheld"
            for s in SET_UPS
        ]

    few = f"{MOST_WITHHELD_PCT:g} % or less", lambda pct: pct <= MOST_WITHHELD_PCT
    rows = _rows("Most withheld: sarcopenic, bed-rest or over 80", worst, "{:.0f} %", few)
    unlike = {name: cohorts[name] for name in cohort.UNLIKE}
    same_people = cohorts[cohort.ACTIVE][: len(next(iter(unlike.values())))]
    tables = [
        Table(
            f"{caption}: mean error in years (bias in brackets)",
            ["Twins", *SET_UPS],
            [line(name, twins) for name, twins in groups.items()],
        )
        for caption, groups in (
            ("The frail", {cohort.ACTIVE: cohorts[cohort.ACTIVE]} | frail),
            ("Unlike the training set", {"As trained": same_people} | unlike),
        )
    ]
    text = (
        "Errors are from the true muscle age, among the twins that were scored. The second table "
        f"records the same {len(same_people)} people under conditions that no model was trained on."
    )
    return Section("Muscle age of the frail, and of the unfamiliar", text, rows, tables)


def _scatter(active: Sequence[Scored], sedentary: Sequence[Scored]) -> Plot:
    figure = new_figure(12, 3.4)
    panels = figure.subplots(1, len(SET_UPS), sharey=True)
    for axes, set_up in zip(panels, SET_UPS, strict=True):
        axes.plot([20, 95], [20, 95], color="0.6", linewidth=1)
        for label, twins in (("active", active), ("sedentary", sedentary)):
            ages = [twin.age_years for twin in twins]
            axes.scatter(ages, column(twins, set_up, "years"), s=7, alpha=0.6, label=label)
        axes.set(title=set_up, xlabel="Age, years")
    panels[0].set_ylabel("Muscle age, years")
    panels[0].legend(frameon=False)
    return Plot.of(figure, "Each twin's estimated muscle age against their age.")
