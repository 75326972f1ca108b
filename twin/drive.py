"""The loop that turns a wanted force into spikes, twitches and fatigue, half a second at a time."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from scoring.recording import Floats
from twin.firing import Discharges, Indices, synchronise
from twin.pool import Physiology, Pool, fusion

TICK_S = 0.01
TICKS = 50
STEP_S = TICK_S * TICKS
# Assumed:
FEEDBACK_GAIN = 0.4  # the share of the last step's error that is corrected
DRIVE_NOISE_S = 0.1
SYNCHRONY_WHEN_EXHAUSTED = 2.0  # added, as a multiple of the rested share

_TWITCH_TIMES_S = np.geomspace(0.02, 0.2, 16)
_AGE = np.arange(2 * TICKS) * TICK_S / _TWITCH_TIMES_S[:, None]
_TWITCHES = _AGE * np.exp(-_AGE)
_TWITCHES /= _TWITCHES.sum(axis=1, keepdims=True) * TICK_S
_LANDS_ON = (np.arange(TICKS + 1)[:, None] + np.arange(2 * TICKS)).ravel()


@dataclass(frozen=True)
class Irregularity:
    """The noise of the nervous system; none by default."""

    interval_variation: float = 0.0
    synchrony: float = 0.0
    drive_noise: float = 0.0


@dataclass(frozen=True)
class Step:
    """What a pool did in one step.

    Attributes:
        times_s, unit: each spike, timed from the step's start.
        speed: each unit's conduction velocity, as a share of its rested one.
        force: at each tick and at the step's end, as a share of the rested maximum.
        reserve: the most that the muscle could have given.
    """

    times_s: Floats
    unit: Indices
    speed: Floats
    force: Floats
    reserve: float


class Drive:
    """Excites a pool as its present state calls for, and corrects by the force that came out."""

    def __init__(
        self, physiology: Physiology, irregularity: Irregularity, rng: np.random.Generator
    ) -> None:
        self.pool = Pool(physiology)
        self._irregularity = irregularity
        self._rng = rng
        self._discharges = Discharges(physiology.rank.size, irregularity.interval_variation, rng)
        self._force = np.zeros(3 * TICKS)
        self._wander = np.zeros(1)
        self._correction = 1.0
        self._last_wanted = 0.0

    def step(self, wanted: Floats) -> Step:
        """Try for the force `wanted` at each of the next `TICKS` ticks."""
        pool = self.pool
        forces, excitations = pool.force_curve()
        command = wanted * self._correction * self._unsteadiness()
        rates = pool.rates_hz(np.interp(command, forces, excitations))
        times, unit = self._discharges.fire(rates, TICK_S)
        rate = rates[np.minimum(times / TICK_S, TICKS - 1).astype(np.intp), unit]
        share = self._irregularity.synchrony * (1 + SYNCHRONY_WHEN_EXHAUSTED * pool.exhaustion)
        times = synchronise(times, unit, share, STEP_S, self._rng)
        force = self._twitch(times, unit, np.maximum(rate, 1.0))
        speed = pool.speed
        pool.work(rates[2::5], STEP_S)
        self._correct(wanted, force)
        return Step(times, unit, speed, force, float(forces[-1]))

    def _unsteadiness(self) -> Floats:
        keep = np.exp(-TICK_S / DRIVE_NOISE_S)
        gain = self._irregularity.drive_noise * np.sqrt(1 - keep**2)
        noise = self._rng.standard_normal(TICKS)
        wander, self._wander = lfilter([gain], [1, -keep], noise, zi=self._wander)
        return np.asarray(1 + wander)

    def _twitch(self, times_s: Floats, unit: Indices, rate_hz: Floats) -> Floats:
        """Add a twitch for each spike, sized so that a steady train gives its fused force."""
        twitch_s = self.pool.twitch_s[unit]
        impulse = self.pool.capacity[unit] * fusion(rate_hz * twitch_s) / rate_hz
        kinds = _TWITCH_TIMES_S.size
        kind = np.rint(np.interp(twitch_s, _TWITCH_TIMES_S, np.arange(kinds))).astype(np.intp)
        tick = np.rint(times_s / TICK_S).astype(np.intp)
        impulses = np.bincount(tick * kinds + kind, impulse, (TICKS + 1) * kinds)
        self._force += np.bincount(_LANDS_ON, (impulses.reshape(-1, kinds) @ _TWITCHES).ravel())
        force = self._force[: TICKS + 1]
        self._force = np.concatenate([self._force[TICKS:], np.zeros(TICKS)])
        return force

    def _correct(self, wanted: Floats, force: Floats) -> None:
        """Feedback needs a steady target: movements are too quick for it."""
        target = float(wanted[0])
        if target > 0.005 and np.ptp(wanted) == 0 and target == self._last_wanted:
            error = 1 - force.mean() / target
            self._correction = float(np.clip(self._correction + FEEDBACK_GAIN * error, 0.7, 1.3))
        self._last_wanted = target
