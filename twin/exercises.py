"""How a person goes through each protocol today. Timings are assumed unless a trait gives them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np

from scoring.errors import InputError
from twin.movement import Burst, Plan
from twin.person import Person
from twin.randomness import generator
from twin.trial import Trial

REST_S = 2.0
LONGEST_HOLD_S = 3600.0
HOLD_LOAD, CYCLE_LOAD = 0.5, 0.7
USUAL_REPETITIONS = {"sit-to-stand": 3, "cyclic": 30, "walking": 20}
PACE_SPREAD, EFFORT_SPREAD = 0.06, 0.08  # between repetitions

# The part of a stride in which each muscle works, from toe-off, and its share of the effort.
_GAIT = {
    "tibialis": (0.0, 0.52, 1.0),
    "gastrocnemius": (0.55, 0.92, 1.5),
    "rectus-femoris": (0.3, 0.6, 0.5),
    "biceps": (0.1, 0.45, 0.1),
}

Repetitions = Iterator[tuple[list[Burst], float]]  # the bursts of each, and when it is over


def plan_exercise(trial: Trial, person: Person, muscle: str, strength: float) -> Plan:
    """`strength` is the share of its young force that the muscle has kept."""
    # Posture and rising both work against the body's weight, so their efforts go together.
    tone = person["resting_tone"] * _within_reach(person["rise_effort"] / strength)
    if trial.script == "rest":
        return Plan([], tone, trial.duration_s or 10.0)
    if trial.script == "calibration":
        duration_s = trial.duration_s or 15.0
        effort = Burst("maximum", 8.0, min(13.0, duration_s), 1.0)
        return Plan([effort] if duration_s > effort.start_s else [], tone, duration_s)
    if trial.protocol == "sustained":
        duration_s = trial.duration_s or LONGEST_HOLD_S
        rest_s = min(REST_S, duration_s / 5)
        hold = Burst("hold", rest_s, duration_s - rest_s, trial.load or HOLD_LOAD)
        return Plan([hold], tone, duration_s)
    rng = generator(trial.seed, trial.visit, "pace", trial.protocol)
    exercises: dict[str, Callable[[], Repetitions]] = {
        "sit-to-stand": lambda: _rises(person, strength, rng),
        "cyclic": lambda: _cycles(person, trial.load or CYCLE_LOAD, rng),
        "walking": lambda: _strides(person, muscle, strength, rng),
    }
    done = _as_many_as_asked(exercises[trial.protocol](), trial)
    bursts = [burst for repetition, _ in done for burst in repetition]
    return Plan(bursts, tone, trial.duration_s or math.ceil(done[-1][1] + REST_S))


def _as_many_as_asked(repetitions: Repetitions, trial: Trial) -> list[tuple[list[Burst], float]]:
    if (duration_s := trial.duration_s) is None:
        return list(islice(repetitions, trial.repetitions or USUAL_REPETITIONS[trial.protocol]))
    asked = islice(repetitions, trial.repetitions)
    done = list(takewhile(lambda repetition: repetition[1] + 0.5 <= duration_s, asked))
    if len(done) < (trial.repetitions or 1):
        raise InputError(
            f"duration_s is {duration_s:g}, too short for {trial.repetitions or 1} repetition(s) "
            f"of {trial.protocol} at this person's pace. Allow longer, or leave it out."
        )
    return done


def _within_reach(effort: float) -> float:
    """People who near their maximum shift the work to other muscles."""
    return math.tanh(effort)


def _rises(person: Person, strength: float, rng: np.random.Generator) -> Repetitions:
    start_s = REST_S + rng.uniform(0, 0.3)
    while True:
        rise = _transfer(person, strength, start_s, rng)
        down = _transfer(person, strength, rise.end_s + rng.uniform(1.3, 2.0), rng)
        down = replace(
            down,
            kind="sit-down",
            peak=min(down.peak * person["sitting_effort"], 1.0),
            peak_time=0.55,
            split=0.0,
            trunk_m_s2=0.8 * down.trunk_m_s2,
        )
        yield [rise, down], down.end_s
        start_s = down.end_s + rng.uniform(1.8, 2.6)


def _transfer(person: Person, strength: float, start_s: float, rng: np.random.Generator) -> Burst:
    """One rise, a little unlike the last."""

    def this_time(trait: str, spread: float) -> float:
        return person[trait] * rng.lognormal(0, spread)

    odds = this_time("second_peak", 0.25)
    return Burst(
        "rise",
        start_s,
        start_s + this_time("rise_s", PACE_SPREAD),
        peak=_within_reach(this_time("rise_effort", EFFORT_SPREAD) / strength),
        peak_time=this_time("peak_time", PACE_SPREAD),
        split=odds / (1 + odds),
        gap=this_time("peak_gap", PACE_SPREAD),
        pedestal=this_time("pedestal", EFFORT_SPREAD),
        trunk_m_s2=this_time("trunk_m_s2", EFFORT_SPREAD),
    )


def _cycles(person: Person, load: float, rng: np.random.Generator) -> Repetitions:
    start_s = REST_S
    while True:
        cycle_s = person["cycle_s"] * rng.lognormal(0, PACE_SPREAD)
        effort = min(load * rng.lognormal(0, EFFORT_SPREAD / 2), 1.0)
        burst = Burst(
            "cycle", start_s, start_s + 0.68 * cycle_s, effort, 0.42, split=0.5, pedestal=0.55
        )
        yield [burst], burst.end_s
        start_s += cycle_s


def _strides(person: Person, muscle: str, strength: float, rng: np.random.Generator) -> Repetitions:
    on, off, share = _GAIT[muscle]
    start_s = REST_S
    vigour = generator(int(rng.integers(2**32)), muscle)
    while True:
        stride_s = person["stride_s"] * rng.lognormal(0, 0.02)
        effort = share * person["walking_effort"] / strength * vigour.lognormal(0, 0.12)
        times_s = start_s + stride_s * np.array([on, off, 0.6, 0.85])
        split = 0.8 if muscle == "tibialis" else 0.0  # it lifts the foot, then lowers it
        bursts = [Burst("step", times_s[0], times_s[1], _within_reach(effort), 0.5, split)]
        if muscle == "tibialis":
            bracing = _within_reach(effort * person["coactivation"])
            bursts.append(Burst("coactivation", times_s[2], times_s[3], bracing))
        start_s += stride_s
        yield bursts, start_s
