"""The simulator, its cohorts, and the studies that validate scoring on them."""

from twin.cohort import cohort_trials, map_cohort, map_parallel
from twin.faults import Fault
from twin.scenarios import Scenario
from twin.simulation import Chunk, Simulation, Stream, run, simulate, stream
from twin.trial import Overrides, Trial
from twin.truth import Truth

__all__ = [
    "Chunk",
    "Fault",
    "Overrides",
    "Scenario",
    "Simulation",
    "Stream",
    "Trial",
    "Truth",
    "cohort_trials",
    "map_cohort",
    "map_parallel",
    "run",
    "simulate",
    "stream",
]
