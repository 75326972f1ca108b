"""Twins of five decades, scored from their signals, beside the cohort of Imrani 2021."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scoring.examination import examine
from scoring.intensity import mcd_map, mci_map, over_focus
from scoring.recording import Floats
from scoring.trunk import peak_accelerations
from twin.cohort import cohort_trials, map_cohort
from twin.simulation import Simulation
from twin.studies import published as paper
from twin.studies.findings import Context, Plot, Row, Section, Table, met, new_figure
from twin.studies.published import DECADES, MEASURES, SEDENTARY, Group
from twin.traits import KNOT_YEARS, TRAITS

FIRST_SEED = 7_000_000  # apart from the twins that the traits were fitted on
GROUPS = (*DECADES, SEDENTARY)
Columns = Mapping[str, Floats]


def measure(simulation: Simulation) -> dict[str, float]:
    """What the scorer finds in one sit-to-stand; NaN where it would withhold the score."""
    examination, truth = examine(simulation.recording, "sit-to-stand"), simulation.truth
    scored, snr_db = examination.doubt is None, examination.snr_db
    return {
        "age_years": truth.age_years,
        "mcd_s": over_focus(examination, mcd_map(examination)) if scored else np.nan,
        "mci_uv": over_focus(examination, mci_map(examination)) if scored else np.nan,
        "trunk_m_s2": float(np.mean(peak_accelerations(examination))) if scored else np.nan,
        "snr_db": np.nan if snr_db is None else snr_db,
        "muscle_mm": truth.traits["muscle_mm"],
        "fat_mm": truth.traits["fat_mm"],
    }


def run(context: Context) -> list[Section]:
    people = context.size(quick=16, full=220)
    groups = [_scored(group, index, people, context) for index, group in enumerate(GROUPS)]
    active = {name: np.concatenate([g[name] for g in groups[:-1]]) for name in groups[0]}
    rows = [row for name in MEASURES for row in group_rows(name, groups)] + _cohort_rows(active)
    text = (
        f"{people} twins a group did three rises under the 8 × 4 grid. MCD, MCI, SNR and trunk "
        "acceleration are the scorer's, from the signal. A mean must lie within two of the paper's "
        "standard errors, and the pooled SD within 25 % of the paper's. The traits were fitted to "
        "these figures on other twins, so agreement shows calibration, not prediction."
    )
    if not context.full:
        rows = [replace(row, verdict="reported") for row in rows]
        text += " So few twins are as noisy as the paper's cohort: only the full form judges them."
    plots = [_decades_plot(groups), _cohort_plot(active)]
    return [Section("Ageing", text, rows, plots=plots), _traits_section()]


def _scored(group: Group, index: int, people: int, context: Context) -> Columns:
    first_seed = FIRST_SEED + 10_000 * index
    trials = cohort_trials(people, group.ages_years, first_seed, activity=group.activity)
    progress = context.progress(f"Ageing, {group.name}")
    found = map_cohort(measure, trials, workers=context.workers, progress=progress)
    return {name: np.array([each[name] for each in found]) for name in found[0]}


def group_rows(name: str, groups: list[Columns]) -> list[Row]:
    """Each group's mean of one measure, and its pooled SD within the active decades."""
    samples = [columns[name][~np.isnan(columns[name])] for columns in groups]
    rows = [
        Row(
            f"{MEASURES[name]}, {group.name}",
            f"{sample.mean():.3g} ± {sample.std(ddof=1):.3g}",
            f"{group.figures[name]} (mean within {group.tolerance(name):.3g})",
            met(abs(sample.mean() - group.figures[name].mean) <= group.tolerance(name)),
            float(sample.mean()),
        )
        for group, sample in zip(GROUPS, samples, strict=True)
    ]
    decades = samples[: len(DECADES)]
    ours = paper.pooled_sd([s.std(ddof=1) for s in decades], [s.size for s in decades])
    theirs = paper.pooled_sd([g.figures[name].sd for g in DECADES], [g.people for g in DECADES])
    close = met(abs(ours / theirs - 1) <= 0.25)
    return [*rows, Row(f"{MEASURES[name]}, pooled SD", f"{ours:.3g}", f"{theirs:.3g}", close, ours)]


def _cohort_rows(active: Columns) -> list[Row]:
    scored = ~np.isnan(active["mcd_s"])
    with_age, with_mcd = (
        float(np.corrcoef(active["trunk_m_s2"][scored], active[other][scored])[0, 1])
        for other in ("age_years", "mcd_s")
    )
    snr, snr_sd = float(np.nanmean(active["snr_db"])), float(np.nanstd(active["snr_db"], ddof=1))
    snr_close = abs(snr - paper.SNR_DB.mean) <= 1 and abs(snr_sd / paper.SNR_DB.sd - 1) <= 0.25
    withheld = float(1 - scored.mean())
    return [
        Row(
            "Trunk acceleration with age, r",
            f"{with_age:.2f}",
            f"{paper.TRUNK_WITH_AGE} (within 0.1)",
            met(abs(with_age - paper.TRUNK_WITH_AGE) <= 0.1),
            with_age,
        ),
        Row(
            "Trunk acceleration with MCD, r",
            f"{with_mcd:.2f}",
            f"{paper.TRUNK_WITH_MCD}",
            value=with_mcd,
        ),
        Row(
            "SNR, dB",
            f"{snr:.1f} ± {snr_sd:.1f}",
            f"{paper.SNR_DB} (mean within 1, SD within 25 %)",
            met(snr_close),
            snr,
        ),
        Row("Withheld, and so left out of MCD and MCI", f"{withheld:.1%}", value=withheld),
    ]


def _decades_plot(groups: list[Columns]) -> Plot:
    figure = new_figure(10, 6.4)
    middles = np.array([np.mean(group.ages_years) for group in GROUPS], dtype=float)
    middles[-1] += 2.5
    for axes, (name, label) in zip(figure.subplots(2, 2).flat, MEASURES.items(), strict=True):
        for columns in groups[:-1]:
            axes.plot(columns["age_years"], columns[name], ".", color="0.8", markersize=2.5)
        means = [np.nanmean(columns[name]) for columns in groups]
        axes.plot(middles[:-1], means[:-1], "o-", color="C0", label="Twins")
        axes.plot(middles[-1], means[-1], "D", color="C0", label="Sedentary twins")
        theirs = [group.figures[name].mean for group in GROUPS]
        allowed = [group.tolerance(name) for group in GROUPS]
        axes.errorbar(middles + 0.8, theirs, allowed, fmt="s", color="C1", label="Paper ± 2 SE")
        axes.set(xlabel="Age, years", ylabel=label)
    figure.axes[0].legend(fontsize="small")
    return Plot.of(figure, "Group means. Each grey dot is one active twin.")


def _cohort_plot(active: Columns) -> Plot:
    figure = new_figure()
    trunk, snr = figure.subplots(1, 2)
    trunk.plot(active["age_years"], active["trunk_m_s2"], ".", markersize=3)
    trunk.set(xlabel="Age, years", ylabel="Peak trunk acceleration, m/s²")
    snr.hist(active["snr_db"][~np.isnan(active["snr_db"])], bins=25)
    mean, sd = paper.SNR_DB
    snr.axvspan(mean - sd, mean + sd, color="C1", alpha=0.25, label="Paper, mean ± SD")
    snr.set(xlabel="SNR, dB", ylabel="Twins")
    snr.legend(fontsize="small")
    return Plot.of(figure, "Trunk acceleration and SNR of the active twins.")


def _traits_section() -> Section:
    ages = ", ".join(f"{age:g}" for age in KNOT_YEARS)
    header = ("Trait", f"Median at {ages}", "Between people", "Between days", "Women/men", "Source")
    rows = [
        (
            name,
            ", ".join(f"{median:g}" for median in trait.medians),
            f"{trait.spread:g}",
            f"{trait.daily:g}",
            f"{trait.female:g}",
            trait.source,
        )
        for name, trait in TRAITS.items()
    ]
    text = (
        "Every trait is log-normal, and a spread is the SD of its logarithm (0.1 is about 10 %). "
        "A trait with one median does not change with age; one without a unit is a ratio. Every "
        "spread between days and every sex ratio is assumed."
    )
    return Section("How people differ", text, tables=[Table("Traits", header, rows)])
