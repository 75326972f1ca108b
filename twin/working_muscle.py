"""One muscle at work under its electrodes."""

import math

import numpy as np

from scoring.recording import Floats
from twin.drive import STEP_S, TICK_S, TICKS, Drive, Irregularity, Step
from twin.electrodes import channel_potentials
from twin.exercises import plan_exercise
from twin.interference import Interference
from twin.movement import HOLD_RAMP_S
from twin.muscles import MUSCLES
from twin.person import Person
from twin.potentials import Singles
from twin.randomness import generator
from twin.trial import Trial
from twin.truth import Activity
from twin.units import motor_units

FAILING_SHARE = 0.99  # a maximal hold fails once it has lost 1 % (Potvin and Fuglevand 2017)


class WorkingMuscle:
    def __init__(self, trial: Trial, person: Person, name: str) -> None:
        self.name = name
        self.units = motor_units(person, MUSCLES[name])
        beneath = motor_units(person, MUSCLES[name].synergists)
        self.plan = plan_exercise(trial, person, name, self.units.strength)
        self.endurance_s: float | None = None
        irregularity = Irregularity(
            person["interval_variation"], person["synchrony"], person["drive_noise"]
        )
        rng = generator(trial.seed, trial.visit, "firing", trial.protocol, name)
        self._drive = Drive(
            self.units.physiology.alongside(beneath.physiology.rank), irregularity, rng
        )
        potentials = channel_potentials(trial, person, MUSCLES[name], [self.units, beneath])
        self._velocity_m_s = np.concatenate([self.units.velocity_m_s, beneath.velocity_m_s])
        self._rate_hz = trial.sampling_hz
        self._interference = Interference(potentials, self._rate_hz)
        own = potentials[: self.units.fibres.size]
        self._energy = np.einsum("udc,udc->u", own, own).astype(float)
        self._energy_sum = self._velocity_sum = 0.0

    @property
    def mean_velocity_m_s(self) -> float:
        """So far, weighted by each spike's energy; that of the rested units before any spike."""
        if self._energy_sum == 0:
            return float(np.average(self.units.velocity_m_s, weights=self._energy))
        return self._velocity_sum / self._energy_sum

    def work(self, start_s: float, samples: range) -> tuple[Singles, Floats, Activity]:
        """One step: the EMG (channels, samples), the force at each sample, and the truth."""
        ticks_s = start_s + TICK_S * np.arange(TICKS + 1)
        step = self._drive.step(self.plan.effort(ticks_s[:-1] + TICK_S / 2))
        self._fail_if_spent(step, start_s)
        velocity = (self._velocity_m_s * step.speed)[step.unit]
        at = np.maximum((start_s + step.times_s) * self._rate_hz - samples.start, -0.999)
        emg = self._interference.render(at, step.unit, velocity, len(samples))
        times_s = np.arange(samples.start, samples.stop + 1) / self._rate_hz
        force = np.interp(times_s[:-1], ticks_s, step.force)
        return emg, force, self._note(step, velocity, ticks_s[:-1], times_s[-1])

    def _note(self, step: Step, velocity_m_s: Floats, ticks_s: Floats, end_s: float) -> Activity:
        """The truth about the muscle's own units, without the synergists', up to `end_s`."""
        times_s = ticks_s[0] + step.times_s
        own = np.flatnonzero((step.unit < self._energy.size) & (times_s < end_s))
        own = own[np.argsort(times_s[own])]
        energy = self._energy[step.unit[own]]
        total, weighted = float(energy.sum()), float(energy @ velocity_m_s[own])
        self._energy_sum += total
        self._velocity_sum += weighted
        ticks = np.count_nonzero(ticks_s < end_s)
        mean = np.full(ticks, weighted / total if total else math.nan)
        return Activity(times_s[own], step.unit[own], ticks_s[:ticks], step.force[:ticks], mean)

    def _fail_if_spent(self, step: Step, start_s: float) -> None:
        hold = self.plan.hold
        if hold is None or start_s + STEP_S >= hold.end_s - HOLD_RAMP_S:
            return
        if step.reserve < min(hold.peak, FAILING_SHARE):
            self.endurance_s = start_s - hold.start_s
            self.plan.give_up(start_s + STEP_S)
