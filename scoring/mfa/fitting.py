"""Fits a muscle-age model, and calibrates it on the people that each fold leaves out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.errors import InputError
from scoring.mfa.decades import in_decades
from scoring.mfa.eligibility import RATES_HZ
from scoring.mfa.estimation import ADULT_YEARS
from scoring.mfa.examples import Example
from scoring.mfa.features import TRUNK
from scoring.mfa.folds import Indices, fold_numbers, splits
from scoring.mfa.model import Estimator, MfaModel, Performance
from scoring.mfa.regression import fit_regression, rounded
from scoring.mfa.set_up import SetUp
from scoring.mfa.vote import Voter, fit_voter
from scoring.recording import Floats

COVERAGE = 0.9
# Assumed:
FEWEST_PEOPLE = 10  # nine is the least for which a 90 % conformal interval exists
NARROWEST_YEARS = 10.0
FEWEST_REPEATS = 5
PEOPLE_FOR_A_CURVE = 100
VERDICT_MARGIN_YEARS = 10.0  # how far beyond the training ages a verdict is still given
DISTANCE_PERCENTILE, DISTANCE_MARGIN = 99, 1.5
NO_SKILL = "no better than guessing the average age"


@dataclass(frozen=True, eq=False)
class Design:
    """Examples as arrays: `rows` is (recordings, features)."""

    names: list[str]
    rows: Floats
    ages_years: Floats
    people: Sequence[str]
    visits: Sequence[str]

    @classmethod
    def of(cls, examples: Sequence[Example], rate_hz: int, accelerometer: bool) -> "Design":
        """From those of `examples` that reach the rate, and have the accelerometer if asked."""
        pairs = [(e, f) for e in examples if (f := e.observation.features.get(rate_hz))]
        if accelerometer:
            pairs = [(e, f) for e, f in pairs if any(name.startswith(TRUNK) for name in f)]
        first = pairs[0][1] if pairs else {}
        names = [name for name in first if accelerometer or not name.startswith(TRUNK)]
        return cls(
            names,
            np.array([[features[name] for name in names] for _, features in pairs]),
            np.array([example.age_years for example, _ in pairs]),
            [example.person for example, _ in pairs],
            [example.visit for example, _ in pairs],
        )

    @property
    def enough(self) -> bool:
        return len(set(self.people)) >= FEWEST_PEOPLE and bool(
            np.ptp(self.ages_years) >= NARROWEST_YEARS
        )


def fit_model(examples: Sequence[Example], set_up: SetUp, label: str, caveat: str) -> MfaModel:
    """One estimator for each sampling rate, with and without accelerometer, that has examples."""
    designs = {
        (rate_hz, accelerometer): Design.of(examples, rate_hz, accelerometer)
        for rate_hz in RATES_HZ
        for accelerometer in (True, False)
    }
    estimators = [_estimator(design, *key) for key, design in designs.items() if design.enough]
    ages = [example.age_years for example in examples]
    if not estimators:
        raise InputError(
            f"Training needs at least {FEWEST_PEOPLE} people whose ages span "
            f"{NARROWEST_YEARS:g} years, but has {len({e.person for e in examples})} with a usable "
            f"recording, who span {np.ptp(ages or [0]):.0f} years."
        )
    best = estimators[0].performance
    rises = np.median([example.observation.rises for example in examples])
    return MfaModel(
        label=label,
        caveat=caveat if best.error_years < best.guess_error_years else f"{caveat}; {NO_SKILL}",
        set_up=set_up,
        ages_years=(round(min(ages), 1), round(max(ages), 1)),
        fewest_rises=2 if rises > 2 else 1,
        estimators=tuple(estimators),
        voter=_voter(examples),
    )


def held_out(design: Design, folds: Indices) -> tuple[Floats, Floats]:
    """Each recording's estimate and distance, from a regression that never saw its fold."""
    years, distances = np.empty((2, len(folds)))
    for train, test in splits(folds):
        people = np.asarray(design.people)[train]
        fitted = fit_regression(design.names, design.rows[train], design.ages_years[train], people)
        years[test] = fitted.years(design.rows[test])
        distances[test] = fitted.distance(design.rows[test])
    return years, distances


def conformal_half_width(errors: Floats) -> float:
    """The size of error that a new person's stays within, with probability `COVERAGE`."""
    rank = math.ceil(COVERAGE * (len(errors) + 1))
    return float(np.sort(np.abs(errors))[rank - 1])


def retest_sd(values: Floats, people: Sequence[str], visits: Sequence[str]) -> float | None:
    """The pooled SD within a person, over the first recording of each visit."""
    by_person: dict[str, dict[str, float]] = {}
    for value, person, visit in zip(values, people, visits, strict=True):
        by_person.setdefault(person, {}).setdefault(visit, value)
    series = [list(by_visit.values()) for by_visit in by_person.values()]
    repeats = sum(len(each) - 1 for each in series)
    if repeats < FEWEST_REPEATS:
        return None
    return round(math.sqrt(sum(np.var(each) * len(each) for each in series) / repeats), 2)


def _estimator(design: Design, rate_hz: int, accelerometer: bool) -> Estimator:
    ages = design.ages_years
    years, distances = held_out(design, fold_numbers(design.people, ages))
    # One recording each: a person's own recordings are not independent of one another.
    first = np.unique(design.people, return_index=True)[1]
    knots, usual = _usual_estimates(ages[first], years[first])
    gaps = years - np.interp(ages, knots, usual)
    errors = (np.maximum(years, ADULT_YEARS) - ages)[first]
    performance = Performance(
        people=len(first),
        recordings=len(ages),
        error_years=round(float(np.abs(errors).mean()), 2),
        guess_error_years=round(float(np.abs(ages[first] - ages[first].mean()).mean()), 2),
        slope=round(float(np.polyfit(ages, years, 1)[0]), 3),
        retest_sd_years=retest_sd(gaps, design.people, design.visits),
    )
    limit = DISTANCE_MARGIN * np.percentile(distances, DISTANCE_PERCENTILE)
    return Estimator.model_validate(
        {
            "rate_hz": rate_hz,
            "accelerometer": accelerometer,
            "half_width_years": round(conformal_half_width(errors), 2),
            "usual_estimates": list(zip(rounded(knots), rounded(usual), strict=True)),
            "typical_gap_years": round(conformal_half_width(gaps[first]), 2),
            "distance_limit": rounded([max(limit, 1.0)])[0],
            "performance": performance,
            "regression": fit_regression(design.names, design.rows, ages, design.people),
        }
    )


def _usual_estimates(ages_years: Floats, years: Floats) -> tuple[Floats, Floats]:
    """The mean estimate by age: a cubic if people are many, else a line; straight at both ends."""
    line = np.polynomial.Polynomial.fit(ages_years, years, 1)
    curve = line
    if np.unique(ages_years.round()).size > 10 and len(years) >= PEOPLE_FOR_A_CURVE:
        curve = np.polynomial.Polynomial.fit(ages_years, years, 3)
    youngest, oldest = ages_years.min(), ages_years.max()
    least = min(youngest, max(youngest - VERDICT_MARGIN_YEARS, ADULT_YEARS))
    knots = np.unique([least, *np.linspace(youngest, oldest, 15), oldest + VERDICT_MARGIN_YEARS])
    inside = np.clip(knots, youngest, oldest)
    return knots, curve(inside) + line(knots) - line(inside)


def _voter(examples: Sequence[Example]) -> Voter | None:
    ballots = [
        (example.observation.ballots.reshape(-1, 4), example.age_years)
        for example in examples
        if example.observation.ballots is not None and in_decades(example.age_years)
    ]
    if not ballots:
        return None
    ages = np.concatenate([np.full(len(rows), age) for rows, age in ballots])
    return fit_voter(np.vstack([rows for rows, _ in ballots]), ages)
