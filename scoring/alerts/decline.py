"""A patient's muscle age against their own baseline, and whether it has risen beyond error."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import Literal

from scoring.alerts.kinds import DAY_S, HOUR_S
from scoring.result import Mfa

# All of these are our choice. `myoclock validate` measures the alerts that they give.
VISIT_S = 12 * HOUR_S  # tests this close share a placement and a day's form, so they count once
FEWEST_BASELINE_VISITS = 3
MOST_BASELINE_VISITS = 12
WINDOW_VISITS = 4
DECLINE_Z = 3.0
CONFIRMING_SD = 1.0
RECOVERY_VISITS = 3
RECOVERED_SD = 0.75
IMPROVEMENT_Z = 3.5
STRAY_SD = 3.0
SMALLEST_DECLINE_YEARS = 3.0  # however precise a model is, less than this is not worth an alert
MODEL_WEIGHT_VISITS = 6  # the weight of the model's retest error against the patient's own scatter

YEAR_S = 365.25 * DAY_S
_Z_90 = 1.645
_MAD_TO_SD = 1.4826

Status = Literal["building", "steady", "watch", "declined"]


@dataclass(frozen=True)
class Reading:
    """One muscle age, with the test-retest SD of the model that gave it."""

    at: float
    years: float
    retest_sd_years: float


def reading_of(at: float, mfa: Mfa) -> Reading:
    return Reading(at, mfa.years, retest_sd(mfa.retest_sd_years, mfa.low, mfa.high))


def retest_sd(stated: float | None, low: float, high: float) -> float:
    """A model that was never retested is taken to scatter as widely as its 90 % interval."""
    return stated or (high - low) / (2 * _Z_90)


@dataclass(frozen=True)
class Baseline:
    """The mean of the visits from `since` to `until`. It ages by a year a year from `at`."""

    at: float
    years: float
    sd_years: float
    visits: int
    since: float
    until: float

    def expected(self, at: float) -> float:
        return self.years + (at - self.at) / YEAR_S

    def excess(self, visits: Sequence[Reading]) -> float:
        return fmean(visit.years - self.expected(visit.at) for visit in visits)

    def error(self, count: int) -> float:
        """The standard error of the mean excess of `count` visits."""
        return self.sd_years * math.sqrt(1 / count + 1 / self.visits)

    def margin(self, count: int) -> float:
        """The mean excess of `count` visits beyond which they show a decline."""
        return max(DECLINE_Z * self.error(count), SMALLEST_DECLINE_YEARS)


@dataclass(frozen=True)
class Assessment:
    """Where the visits stand. "watch" is a high result that no second visit has confirmed.

    `change_years` is the mean excess over the baseline of the visits that decided the status.
    """

    status: Status
    visits: int
    baseline: Baseline | None = None
    change_years: float | None = None


@dataclass(frozen=True)
class Episode:
    """From the visit that confirmed a decline to the one that gave the all-clear, if any."""

    raised_at: float
    ended_at: float | None = None


def assess(readings: Iterable[Reading]) -> Assessment:
    """Judge readings of one model and montage, in any order."""
    course = _Course()
    for visit in visits_of(readings):
        course.add(visit)
    return course.assessment()


def episodes_of(readings: Iterable[Reading]) -> list[Episode]:
    """The alerts that these readings give when each is judged as it comes."""
    course = _Course()
    episodes: list[Episode] = []
    for visit in visits_of(readings):
        course.add(visit)
        status = course.assessment().status
        is_open = bool(episodes) and episodes[-1].ended_at is None
        if status == "declined" and not is_open:
            episodes.append(Episode(visit.at))
        elif status == "steady" and is_open:
            episodes[-1] = Episode(episodes[-1].raised_at, visit.at)
    return episodes


def visits_of(readings: Iterable[Reading]) -> list[Reading]:
    """The mean of each run of tests that lie within `VISIT_S` of its first, oldest first."""
    runs: list[list[Reading]] = []
    for reading in sorted(readings, key=lambda reading: reading.at):
        if runs and reading.at - runs[-1][0].at < VISIT_S:
            runs[-1].append(reading)
        else:
            runs.append([reading])
    return [
        Reading(run[0].at, fmean(one.years for one in run), max(one.retest_sd_years for one in run))
        for run in runs
    ]


def _baseline(visits: Sequence[Reading]) -> Baseline:
    """Somebody who scatters more than the model's retest error is judged by a wider error."""
    at = fmean(visit.at for visit in visits)
    stated = fmean(visit.retest_sd_years**2 for visit in visits)
    levels = _reined_in([one.years - (one.at - at) / YEAR_S for one in visits], math.sqrt(stated))
    years = fmean(levels)
    own = sum((level - years) ** 2 for level in levels)
    pooled = (MODEL_WEIGHT_VISITS * stated + own) / (MODEL_WEIGHT_VISITS + len(visits) - 1)
    sd_years = math.sqrt(max(stated, pooled))
    return Baseline(at, years, sd_years, len(visits), visits[0].at, visits[-1].at)


def _reined_in(levels: list[float], sd_years: float) -> list[float]:
    """Limit stray results, or one botched test would blunt the baseline for good."""
    middle = median(levels)
    scatter = _MAD_TO_SD * median(abs(level - middle) for level in levels)
    reach = STRAY_SD * max(sd_years, scatter)
    return [min(max(level, middle - reach), middle + reach) for level in levels]


@dataclass
class _Course:
    """The visits so far: the `early` ones make the baseline, and the `recent` ones are judged."""

    early: list[Reading] = field(default_factory=list)
    recent: list[Reading] = field(default_factory=list)
    declined: bool = False
    visits: int = 0

    def add(self, visit: Reading) -> None:
        self.visits += 1
        if self.visits <= FEWEST_BASELINE_VISITS:
            self.early.append(visit)
            return
        self.recent.append(visit)
        if len(self.recent) > WINDOW_VISITS:
            oldest = self.recent.pop(0)
            # The baseline then stands still, so that a slow decline cannot drag it along.
            if not self.declined and len(self.early) < MOST_BASELINE_VISITS:
                self.early.append(oldest)
        baseline = _baseline(self.early)
        if self.declined:
            if self._has_recovered(baseline):
                self.declined, self.recent = False, self.recent[-RECOVERY_VISITS:]
        elif self._has_declined(baseline):
            self.declined = True
        elif self._has_improved(baseline):
            self.early, self.recent = self.recent, []

    def assessment(self) -> Assessment:
        if self.visits < FEWEST_BASELINE_VISITS:
            return Assessment("building", self.visits)
        baseline = _baseline(self.early)
        status, deciding = self._standing(baseline)
        change_years = baseline.excess(deciding) if deciding else None
        return Assessment(status, self.visits, baseline, change_years)

    def _standing(self, baseline: Baseline) -> tuple[Status, list[Reading]]:
        if self.declined:
            return "declined", self.recent[-2:]
        latest = self.recent[-1:]
        if latest and baseline.excess(latest) > baseline.margin(WINDOW_VISITS):
            return "watch", latest
        return "steady", self.recent

    def _has_declined(self, baseline: Baseline) -> bool:
        """The last two to four visits are high together, and no single one of them explains it."""
        for count in range(2, len(self.recent) + 1):
            window = self.recent[-count:]
            excesses = [baseline.excess([visit]) for visit in window]
            others = sorted(excesses)[:-1]
            if (
                fmean(excesses) > baseline.margin(count)
                and fmean(others) > CONFIRMING_SD * baseline.sd_years
                and excesses[-1] > RECOVERED_SD * baseline.sd_years
            ):
                return True
        return False

    def _has_recovered(self, baseline: Baseline) -> bool:
        """The last visits are near the baseline on average, and none of them is high."""
        window = self.recent[-RECOVERY_VISITS:]
        near = max(RECOVERED_SD * baseline.sd_years, SMALLEST_DECLINE_YEARS / 2)
        highest = max(baseline.excess([visit]) for visit in window)
        return baseline.excess(window) < near and highest < baseline.margin(WINDOW_VISITS)

    def _has_improved(self, baseline: Baseline) -> bool:
        """After a real gain the baseline starts again, so that losing the gain is a decline."""
        if len(self.recent) < WINDOW_VISITS:
            return False
        gains = sorted(-baseline.excess([visit]) for visit in self.recent)
        needed = max(IMPROVEMENT_Z * baseline.error(WINDOW_VISITS), SMALLEST_DECLINE_YEARS)
        return fmean(gains) > needed and gains[0] > CONFIRMING_SD * baseline.sd_years
