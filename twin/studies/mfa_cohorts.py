"""Unseen twins of every kind, scored by the shipped muscle-age models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scoring.examination import examine
from scoring.mfa import estimate_mfa
from scoring.recording import Floats
from scoring.result import Mfa
from twin.cohort import cohort_trials, map_parallel
from twin.simulation import run
from twin.studies.findings import Context
from twin.studies.mfa_rivals import RivalInputs, rival_inputs
from twin.studies.mfa_training import MONTAGES
from twin.trial import Overrides, Trial

FIRST_SEED = 8_000_000  # apart from the twins that the models learnt from
SET_UPS = {
    ("8x4", True): "Grid with accelerometer",
    ("8x4", False): "Grid alone",
    ("bipolar", True): "Probe with accelerometer",
    ("bipolar", False): "Probe alone",
}
ACTIVE, OLD, SEDENTARY, AGAIN = "Active, 25–74", "Active, 75–90", "Sedentary", "On another day"
SARCOPENIC, BED_REST = "Sarcopenic for 24 months, 60–85", "After a month in bed, 40–85"
UNLIKE: dict[str, dict[str, Any]] = {
    "Electrodes 10 mm along the fibres": {"overrides": Overrides(shift_mm=(10, 0))},
    "Electrodes 10 mm across the fibres": {"overrides": Overrides(shift_mm=(0, 10))},
    "Other tissue values": {"overrides": Overrides(tissue="resistive-skin")},
    "3 mm more fat": {"overrides": Overrides(extra_fat_mm=3)},
    "Three times the noise": {"overrides": Overrides(noise_gain=3)},
    "Sampled at 500 Hz": {"rate_hz": 500},
    "Sampled at 2048 Hz": {"rate_hz": 2048},
}


@dataclass(frozen=True, eq=False)
class Scored:
    """One twin's muscle age in each of `SET_UPS`, by its name; a string if it was withheld."""

    age_years: float
    muscle_age_years: float
    outcomes: dict[str, Mfa | str]
    rivals: RivalInputs | None


Cohorts = dict[str, list[Scored]]


def score_cohorts(context: Context) -> Cohorts:
    """`AGAIN` and the cohorts of `UNLIKE` are the first people of `ACTIVE`, in the same order."""
    active = cohort_trials(context.size(20, 400), (25, 75), FIRST_SEED)
    others, repeated = context.size(3, 80), active[: context.size(2, 50)]
    cohorts = {
        ACTIVE: active,
        OLD: cohort_trials(context.size(3, 120), (75, 90), FIRST_SEED + 10_000),
        SEDENTARY: cohort_trials(others, (25, 75), FIRST_SEED + 20_000, activity="sedentary"),
        SARCOPENIC: cohort_trials(others, (60, 85), FIRST_SEED + 30_000, scenarios="sarcopenia:24"),
        BED_REST: cohort_trials(others, (40, 85), FIRST_SEED + 40_000, scenarios="bed-rest:1"),
        AGAIN: [replace(trial, visit=1) for trial in active[:others]],
        **{name: [replace(t, **change) for t in repeated] for name, change in UNLIKE.items()},
    }
    jobs = [(trial, name == ACTIVE) for name, trials in cohorts.items() for trial in trials]
    progress = context.progress("Muscle age, twins")
    scored = iter(map_parallel(score_twin, jobs, workers=context.workers, progress=progress))
    return {name: [next(scored) for _ in trials] for name, trials in cohorts.items()}


def score_twin(job: tuple[Trial, bool]) -> Scored:
    """Score a trial in every set-up, and keep the rivals' inputs if the flag is set."""
    trial, with_rivals = job
    outcomes, rivals = {}, None
    for montage in MONTAGES:
        simulation = run(replace(trial, grid=montage))
        whole = simulation.recording
        for moving, recording in ((True, whole), (False, replace(whole, acceleration=None))):
            examination = examine(recording, "sit-to-stand")
            outcome = estimate_mfa(examination, age_years=trial.age_years)
            outcomes[SET_UPS[montage, moving]] = outcome
            if with_rivals and moving and recording.grid and isinstance(outcome, Mfa):
                rivals = rival_inputs(examination, simulation)
    return Scored(trial.age_years, simulation.truth.muscle_age_years, outcomes, rivals)


def column(cohort: Sequence[Scored], set_up: str, field: str) -> Floats:
    """One field of each twin's `Mfa`; NaN where the score was withheld."""
    outcomes = (twin.outcomes[set_up] for twin in cohort)
    return np.array([np.nan if isinstance(o, str) else getattr(o, field) for o in outcomes], float)


def muscle_ages(cohort: Sequence[Scored]) -> Floats:
    return np.array([twin.muscle_age_years for twin in cohort])


def errors(cohort: Sequence[Scored], set_up: str) -> Floats:
    """Estimate minus true muscle age; NaN where the score was withheld."""
    return column(cohort, set_up, "years") - muscle_ages(cohort)


def mean_scored(values: Floats) -> float:
    """The mean over the twins that were scored; NaN if none was."""
    scored = values[~np.isnan(values)]
    return float(scored.mean()) if scored.size else np.nan
