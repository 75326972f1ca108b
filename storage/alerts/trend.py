"""A patient's muscle age over time, against their own baseline."""

import math
from collections import defaultdict
from typing import NamedTuple

from pydantic import BaseModel
from sqlite_utils import Database

from scoring.alerts.decline import (
    FEWEST_BASELINE_VISITS,
    WINDOW_VISITS,
    Assessment,
    Reading,
    Status,
    assess,
    retest_sd,
)
from storage.alerts.episodes import end_alert
from storage.events.alerts import BaselineRestarted
from storage.log import EventLog
from storage.projections.alerts import baseline_start, open_alerts
from storage.projections.scores import scores_of_patient


class Point(BaseModel):
    recording_id: str
    at: float
    years: float
    low: float
    high: float


class Band(BaseModel):
    """The baseline as of the latest test. Results that stay above `limit_years` are a decline."""

    years: float
    limit_years: float
    visits: int
    since: float
    until: float


class Trend(BaseModel):
    """The tests that share the latest test's model and montage, oldest first."""

    status: Status
    summary: str
    points: list[Point]
    baseline: Band | None
    change_years: float | None


class Series(NamedTuple):
    """The tests of one model and montage, oldest first, and where they stand."""

    name: str
    points: list[Point]
    assessment: Assessment


def series_of(db: Database, patient_id: str) -> list[Series]:
    """Every series of a patient, the one tested most lately first."""
    start = baseline_start(db, patient_id) or -math.inf
    points: dict[str, list[Point]] = defaultdict(list)
    readings: dict[str, list[Reading]] = defaultdict(list)
    for at, score in scores_of_patient(db, patient_id):
        years, low, high = score.mfa_years, score.mfa_low, score.mfa_high
        if years is None or low is None or high is None:
            continue
        name = f"{score.mfa_model} {score.mfa_montage}"
        points[name].append(
            Point(recording_id=score.recording_id, at=at, years=years, low=low, high=high)
        )
        if at >= start:
            sd_years = retest_sd(score.mfa_retest_sd_years, low, high)
            readings[name].append(Reading(at, years, sd_years))
    return [Series(name, points[name][::-1], assess(readings[name])) for name in points]


def trend_of(db: Database, patient_id: str) -> Trend:
    _, points, assessment = next(iter(series_of(db, patient_id)), Series("", [], assess([])))
    band = None
    if baseline := assessment.baseline:
        years = baseline.expected(points[-1].at)
        band = Band(
            years=round(years, 1),
            limit_years=round(years + baseline.margin(WINDOW_VISITS), 1),
            visits=baseline.visits,
            since=baseline.since,
            until=baseline.until,
        )
    change = assessment.change_years
    return Trend(
        status=assessment.status,
        summary=summarise(assessment),
        points=points,
        baseline=band,
        change_years=None if change is None else round(change, 1),
    )


def summarise(assessment: Assessment) -> str:
    match assessment.status:
        case "building":
            needed = FEWEST_BASELINE_VISITS - assessment.visits
            days = "1 more day" if needed == 1 else f"{needed} more days"
            return f"A test on {days} will show the usual level."
        case "steady":
            return "No decline from the usual level."
        case "watch":
            return "The latest result is higher than usual. Further tests will show if it lasts."
        case "declined":
            change = round(assessment.change_years or 0)
            amount = f"about {change} years " if change > 1 else ""
            return f"Muscle age has been {amount}above the usual level in repeated tests."


def restart_baseline(log: EventLog, patient_id: str, account_id: str) -> None:
    """Accept a lasting change: close the decline alert, so that a further decline can raise one."""
    log.append([BaselineRestarted(patient_id=patient_id, account_id=account_id)])
    for alert in open_alerts(log.db, "decline", patient_id):
        end_alert(log, alert, "lapsed")
