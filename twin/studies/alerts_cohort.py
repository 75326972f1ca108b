"""Twins tested weekly through the real scorer: stable, and with declines of known size."""

from dataclasses import dataclass, replace
from functools import partial

from scoring.alerts.decline import YEAR_S, Reading, reading_of
from scoring.alerts.kinds import WEEK_S
from scoring.examination import examine
from scoring.mfa import estimate_mfa
from scoring.result import Mfa
from twin.cohort import cohort_trials, map_parallel
from twin.simulation import run
from twin.studies.findings import Context
from twin.trial import ACTIVITIES, Trial

FIRST_SEED = 5_000_000  # far from the twins that models are trained on
AGES_YEARS = (55, 85)
TESTS_TO_CATCH = 4

Weekly = list[Reading | None]  # None is a test whose muscle age was withheld


@dataclass(frozen=True)
class Design:
    """Each twin is followed for `weeks`. From `onset_week` it is also tested as if it declined."""

    twins: int
    weeks: int
    onset_week: int
    declines_years: tuple[float, ...]
    grid: str = "8x4"


@dataclass(frozen=True)
class FollowUp:
    """One twin's stable weeks, and the tests that follow the onset of each size of decline."""

    age_years: float
    stable: Weekly
    declined: dict[float, Weekly]


def follow_cohort(design: Design, context: Context) -> list[FollowUp]:
    trials = cohort_trials(design.twins, AGES_YEARS, FIRST_SEED, grid=design.grid)
    people = [replace(trial, activity=ACTIVITIES[n % 2]) for n, trial in enumerate(trials)]
    progress = context.progress(f"Twins tested weekly, {design.grid}")
    return map_parallel(partial(follow, design), people, workers=context.workers, progress=progress)


def follow(design: Design, person: Trial) -> FollowUp:
    stable = [_test(person, week, visit=week) for week in range(design.weeks)]
    after_onset = range(design.onset_week, design.onset_week + TESTS_TO_CATCH)
    declined = {
        years: [
            _test(replace(person, extra_years=years), week, visit=1000 * number + week)
            for week in after_onset
        ]
        for number, years in enumerate(design.declines_years, 1)
    }
    return FollowUp(person.age_years, stable, declined)


def _test(person: Trial, week: int, visit: int) -> Reading | None:
    at = week * WEEK_S
    trial = replace(person, age_years=person.age_years + at / YEAR_S, visit=visit)
    mfa = _muscle_age(trial)
    return None if isinstance(mfa, str) else reading_of(at, mfa)


def _muscle_age(trial: Trial) -> Mfa | str:
    """What `analyze` gives, without the scores that no alert here depends on."""
    return estimate_mfa(examine(run(trial).recording, trial.protocol))
