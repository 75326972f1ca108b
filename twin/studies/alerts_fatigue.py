"""Whether the fatigue alert fires in exhausting exercise, and keeps quiet in light exercise."""

from typing import Any, NamedTuple

from scoring.alerts.conditions import high_fatigue, high_live_fatigue
from scoring.analysis import analyze
from scoring.live import LiveMonitor
from scoring.protocols import parse_protocol
from twin.cohort import cohort_trials, map_cohort
from twin.simulation import Simulation
from twin.studies.alerts_cohort import AGES_YEARS, FIRST_SEED
from twin.studies.findings import Context, Section, Table

EXERCISES: dict[str, dict[str, Any]] = {
    "Hold at 50 % to failure": {"protocol": "sustained"},
    "Hold at 10 % for 40 s": {"protocol": "sustained", "load": 0.1, "duration_s": 40},
    "Five chair rises": {"protocol": "sit-to-stand", "repetitions": 5},
    "Twenty strides": {"protocol": "walking"},
}


class Alerted(NamedTuple):
    live: bool
    at_all: bool


def alerted(simulation: Simulation) -> Alerted:
    recording, protocol = simulation.recording, parse_protocol(simulation.trial.protocol)
    monitor = LiveMonitor(recording.rate_hz, recording.unit, protocol, recording.grid)
    scores = [window.fatigue for window in monitor.push(0, recording.read(0, recording.samples))]
    live = any(high_live_fatigue(scores[:stop]) for stop in range(len(scores) + 1))
    final = analyze(recording, protocol).scores.fatigue
    return Alerted(live, live or bool(final and high_fatigue(final.score)))


def fatigue_section(context: Context) -> Section:
    twins, rows = context.size(4, 10), []
    for name, exercise in EXERCISES.items():
        trials = cohort_trials(
            twins, AGES_YEARS, FIRST_SEED, grid="bipolar", rate_hz=1000, **exercise
        )
        found = map_cohort(
            alerted, trials, workers=context.workers, progress=context.progress(name)
        )
        rows.append([name, *(f"{sum(column)} of {twins}" for column in zip(*found, strict=True))])
    header = ["Exercise", "During the exercise", "During it or from its final score"]
    text = f"Twins aged {AGES_YEARS[0]} to {AGES_YEARS[1]}, under a bipolar pair at 1000 Hz."
    return Section("Fatigue alerts", text, tables=[Table("Twins who got an alert", header, rows)])
