"""How often decline alerts fire falsely, and how many real declines they catch."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import stats

from scoring.alerts.decline import YEAR_S, episodes_of
from scoring.alerts.kinds import WEEK_S
from twin.studies.alerts_cohort import (
    AGES_YEARS,
    TESTS_TO_CATCH,
    Design,
    FollowUp,
    Weekly,
    follow_cohort,
)
from twin.studies.alerts_fatigue import fatigue_section
from twin.studies.findings import Context, Row, Section, Table, met

MOST_FALSE_PER_YEAR = 0.2
TARGET_DECLINE_YEARS = 15.0
TARGET_CAUGHT = 0.8
SHORT_BASELINE_WEEKS = 4
REORDERINGS = 25

QUICK = (Design(twins=6, weeks=12, onset_week=12, declines_years=(TARGET_DECLINE_YEARS,)),)
_FULL = Design(twins=30, weeks=35, onset_week=12, declines_years=(5, 10, 15))
FULL = (_FULL, replace(_FULL, grid="bipolar"))


def run(context: Context) -> list[Section]:
    declines = [report(one, follow_cohort(one, context)) for one in context.size(QUICK, FULL)]
    return [*declines, fatigue_section(context)]


def report(design: Design, cohort: Sequence[FollowUp]) -> Section:
    caught = [is_caught(one, TARGET_DECLINE_YEARS, design.onset_week) for one in cohort]
    share = float(np.mean(caught))
    rows = [
        _false_alerts(cohort),
        _false_alerts_reordered(cohort),
        Row(
            f"Declines of {TARGET_DECLINE_YEARS:g} years caught within {TESTS_TO_CATCH} tests",
            _share(caught),
            f"at least {TARGET_CAUGHT:.0%}",
            met(share >= TARGET_CAUGHT),
            share,
        ),
        Row("Stable tests withheld", _withheld([one.stable for one in cohort])),
    ]
    text = (
        f"{design.twins} twins aged {AGES_YEARS[0]} to {AGES_YEARS[1]}, half of them sedentary, "
        f"took the sit-to-stand test weekly for {design.weeks} weeks, with the electrodes placed "
        "anew each time. The shipped scorer and alert rule judged each test as it came. Each twin "
        "was also tested after a sudden decline. A withheld test uses up one of the four, and a "
        "decline that begins during a false alert is a miss. Brackets hold 95 % intervals."
    )
    return Section(f"Decline alerts ({design.grid})", text, rows, [_by_size(design, cohort)])


def alert_weeks(weekly: Weekly) -> list[int]:
    """The weeks in which an alert is raised, if the tests are taken a week apart in this order."""
    readings = [
        # Moving a test to another week moves its ordinary ageing with it.
        replace(one, at=week * WEEK_S, years=one.years + (week * WEEK_S - one.at) / YEAR_S)
        for week, one in enumerate(weekly)
        if one
    ]
    return [round(episode.raised_at / WEEK_S) for episode in episodes_of(readings)]


def is_caught(twin: FollowUp, decline_years: float, stable_weeks: int) -> bool:
    weeks = alert_weeks(twin.stable[:stable_weeks] + twin.declined[decline_years])
    return any(week >= stable_weeks for week in weeks)


def _years(weekly: Weekly) -> float:
    return len(weekly) * WEEK_S / YEAR_S


def _false_alerts(cohort: Sequence[FollowUp]) -> Row:
    """With the exact interval of a Poisson count."""
    count = sum(len(alert_weeks(one.stable)) for one in cohort)
    years = sum(_years(one.stable) for one in cohort)
    low = stats.gamma.ppf(0.025, count) / years if count else 0
    high = stats.gamma.ppf(0.975, count + 1) / years
    return Row(
        "False alerts in a patient-year",
        f"{count / years:.2f} [{low:.2f}, {high:.2f}]: {count} in {years:.1f} years",
        f"at most {MOST_FALSE_PER_YEAR}",
        met(count / years <= MOST_FALSE_PER_YEAR),
        count / years,
    )


def _false_alerts_reordered(cohort: Sequence[FollowUp]) -> Row:
    """A stable twin's visits are independent, so any order of them is as likely as the real one.

    This takes the luck of the order out of the rate. The interval resamples whole twins.
    """
    rng = np.random.default_rng(0)
    rates = []
    for one in cohort:
        orders = (rng.permutation(len(one.stable)) for _ in range(REORDERINGS))
        counts = [len(alert_weeks([one.stable[week] for week in order])) for order in orders]
        rates.append(np.mean(counts) / _years(one.stable))
    low, high = np.percentile(rng.choice(rates, (2000, len(rates))).mean(axis=1), [2.5, 97.5])
    rate = float(np.mean(rates))
    name = f"False alerts in a patient-year, over {REORDERINGS} other orders of the same tests"
    return Row(name, f"{rate:.2f} [{low:.2f}, {high:.2f}]", value=rate)


def _by_size(design: Design, cohort: Sequence[FollowUp]) -> Table:
    baselines = (design.onset_week, SHORT_BASELINE_WEEKS)
    rows = [
        [
            f"{years:g}",
            *(_share([is_caught(one, years, weeks) for one in cohort]) for weeks in baselines),
            _withheld([one.declined[years] for one in cohort]),
        ]
        for years in design.declines_years
    ]
    header = ["Decline, years", *(f"After {weeks} stable weeks" for weeks in baselines), "Withheld"]
    return Table(f"Declines caught within {TESTS_TO_CATCH} tests", header, rows)


def _share(hits: Sequence[bool]) -> str:
    low, high = stats.binomtest(sum(hits), len(hits)).proportion_ci(method="wilson")
    return f"{np.mean(hits):.0%} [{low:.0%}, {high:.0%}]: {sum(hits)} of {len(hits)}"


def _withheld(series: Sequence[Weekly]) -> str:
    return f"{sum(weekly.count(None) for weekly in series)} of {sum(map(len, series))}"
