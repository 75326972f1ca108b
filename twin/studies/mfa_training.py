"""The twins that the shipped muscle-age models learn from."""

from dataclasses import replace

from scoring.examination import Examination, examine
from scoring.mfa.examples import Example, observe
from scoring.mfa.set_up import SetUp
from scoring.protocols import RECTUS_FEMORIS
from twin.cohort import cohort_trials
from twin.simulation import Simulation
from twin.trial import Trial

MONTAGES = ("8x4", "bipolar")
CAVEAT = "calibrated on simulated muscles; not clinically validated"
AGES_YEARS = (20.0, 90.0)
FIRST_SEED = 9_000_000  # far from the seeds of every study, test and example
PEOPLE, RETESTED = 1000, 150


def training_trials(montage: str) -> list[Trial]:
    """Active twins of every age, some of whom come back on another day."""
    trials = cohort_trials(PEOPLE, AGES_YEARS, FIRST_SEED, grid=montage)
    return trials + [replace(trial, visit=1) for trial in trials[:RETESTED]]


def set_up_of(simulation: Simulation) -> SetUp:
    return SetUp.of(simulation.recording, RECTUS_FEMORIS)


def example_of(simulation: Simulation) -> Example | str:
    """The twin as a training example, or the reason that it gets no muscle age."""
    return example_from(examine(simulation.recording, "sit-to-stand"), simulation)


def example_from(examination: Examination, simulation: Simulation) -> Example | str:
    observation = observe(examination, set_up_of(simulation))
    if isinstance(observation, str):
        return observation
    trial = simulation.trial
    return Example(
        str(trial.seed), str(trial.visit), simulation.truth.muscle_age_years, observation
    )
