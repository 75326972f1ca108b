"""Runs a trial: whole, or chunk by chunk in bounded memory."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scoring.errors import InputError
from scoring.recording import Floats, Recording, read_span
from twin.drive import STEP_S
from twin.electrodes import Noise
from twin.exercises import REST_S
from twin.faults import FAULTS, Injector
from twin.person import person_in
from twin.randomness import generator
from twin.trial import Trial
from twin.trunk import Trunk
from twin.truth import Activity, TrueContraction, Truth
from twin.working_muscle import WorkingMuscle

FORCE_UNIT = "%MVC"
MOST_VALUES_IN_MEMORY = 250_000_000
SIGNALS = ("emg", "acceleration", "force")


@dataclass(frozen=True, eq=False)
class Chunk:
    """Half a second of a recording, and what each muscle did in it."""

    first_sample: int
    recording: Recording
    activity: Mapping[str, Activity]


@dataclass(frozen=True, eq=False)
class Simulation:
    trial: Trial
    recording: Recording
    truth: Truth


class Stream:
    """An iterator over the chunks of a trial. Joined, they equal what `simulate` gives."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self._person = person = person_in(trial)
        self._grid = trial.layout
        self._muscles = [WorkingMuscle(trial, person, name) for name in trial.muscles]
        self._noise = Noise(trial, person)
        self._trunk = Trunk(
            self._muscles[0].plan, person, generator(trial.seed, trial.visit, "trunk")
        )
        self._reference = self._grid.reference if self._grid else None
        live = [row for row in range(trial.channels) if row != self._reference]
        faults = sorted(trial.defects, key=lambda fault: FAULTS.index(fault.kind))
        self._injectors = [
            Injector(fault, live, trial.sampling_hz, generator(trial.seed, trial.visit, "fault", n))
            for n, fault in enumerate(faults)
        ]
        self._steps = 0

    @property
    def duration_s(self) -> float:
        """The length of the recording. For a hold to failure it is an upper limit until then."""
        holds = [hold for muscle in self._muscles if (hold := muscle.plan.hold)]
        if holds and self.trial.duration_s is None:
            return max(hold.end_s for hold in holds) + REST_S
        return self._muscles[0].plan.duration_s

    @property
    def truth(self) -> Truth:
        """Complete once the last chunk has been taken."""
        contractions = (
            TrueContraction(burst.kind, muscle.name, float(burst.start_s), float(burst.end_s))
            for muscle in self._muscles
            for burst in muscle.plan.bursts
        )
        faults: dict[str, tuple[int, ...]] = {}
        for injector in self._injectors:
            kind = injector.fault.kind
            faults[kind] = (*faults.get(kind, ()), *(row + 1 for row in injector.rows))
        return Truth(
            age_years=self.trial.age_years,
            muscle_age_years=self._person.muscle_age_years,
            sex=self._person.sex,
            traits=self._person.traits,
            contractions=tuple(sorted(contractions, key=lambda each: each.start_s)),
            motor_units={muscle.name: muscle.units.fibres.size for muscle in self._muscles},
            conduction_velocity_m_s=self._muscles[0].mean_velocity_m_s,
            endurance_s=self._muscles[0].endurance_s,
            faults=faults,
            activity={},
        )

    def __iter__(self) -> Iterator[Chunk]:
        return self

    def __next__(self) -> Chunk:
        rate_hz, start_s = self.trial.sampling_hz, self._steps * STEP_S
        stop = min(math.ceil((start_s + STEP_S) * rate_hz), round(self.duration_s * rate_hz))
        samples = range(math.ceil(start_s * rate_hz), stop)
        if not samples:
            raise StopIteration
        self._steps += 1
        signals, forces, activities = zip(
            *(muscle.work(start_s, samples) for muscle in self._muscles), strict=True
        )
        times_s = np.arange(samples.start, samples.stop) / rate_hz
        rising = self.trial.protocol == "sit-to-stand"
        measured = self.trial.protocol in ("sustained", "cyclic")
        names = tuple(muscle.name for muscle in self._muscles)
        emg = self._as_recorded(np.vstack(signals), times_s)
        lost = np.where(np.isnan(emg).all(axis=0), np.nan, 0.0)  # a frame carries every signal
        recording = Recording(
            emg,
            rate_hz,
            names=() if self._grid else names,
            grid=self._grid,
            muscles=names,
            acceleration=self._trunk.acceleration(times_s) + lost if rising else None,
            force=100 * forces[0] + lost if measured else None,
            force_unit=FORCE_UNIT if measured else "",
        )
        return Chunk(samples.start, recording, dict(zip(names, activities, strict=True)))

    def _as_recorded(self, clean: np.ndarray, times_s: Floats) -> Floats:
        emg = clean + self._noise.take(times_s.size)
        if self._reference is not None:
            emg[self._reference] = 0.0
        if self._injectors:
            motion = self._muscles[0].plan.motion(times_s)
            for injector in self._injectors:
                injector.apply(emg, times_s, motion)
        return np.asarray(emg)


def run(trial: Trial) -> Simulation:
    """Simulate `trial` whole, in memory."""
    source, chunks = Stream(trial), []
    for chunk in source:
        known_s = trial.duration_s or chunk.first_sample / trial.sampling_hz
        if known_s * trial.sampling_hz * trial.channels > MOST_VALUES_IN_MEMORY:
            raise InputError(
                f"{known_s:g} s of {trial.channels} channels would fill over 2 GB of memory. "
                "Use stream or write_simulation, or a shorter duration_s."
            )
        chunks.append(chunk)
    parts = [chunk.recording for chunk in chunks]
    signals: dict[str, Any] = {
        name: np.hstack([read_span(getattr(part, name)) for part in parts])
        for name in SIGNALS
        if getattr(parts[0], name) is not None
    }
    activity = {
        name: Activity.join([chunk.activity[name] for chunk in chunks]) for name in trial.muscles
    }
    return Simulation(trial, replace(parts[0], **signals), replace(source.truth, activity=activity))


def simulate(
    age_years: float, protocol: str = "sit-to-stand", seed: int = 0, **options: Any
) -> Simulation:
    """A recording of a simulated person, with its ground truth. `options` are those of `Trial`."""
    return run(Trial(age_years, protocol, seed, **options))


def stream(
    age_years: float, protocol: str = "sit-to-stand", seed: int = 0, **options: Any
) -> Stream:
    """As `simulate`, but in chunks of half a second, so any length fits in memory."""
    return Stream(Trial(age_years, protocol, seed, **options))
