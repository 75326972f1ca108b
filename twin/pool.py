"""A pool of motor units: recruitment, rate coding, force and fatigue.

Recruitment and twitches follow Fuglevand, Winter and Patla 1993; fatigue, slowing and rate
adaptation follow Potvin and Fuglevand 2017, whose constants these are. Recovery and the slowing of
conduction are our additions.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from scoring.recording import Floats

THRESHOLD_RANGE = 50.0
TWITCH_RANGE = 100.0
FULL_EXCITATION = 67.0
LOWEST_RATE_HZ = 8.0
FIRST_PEAK_HZ, LAST_PEAK_HZ = 35.0, 25.0
SLOWEST_TWITCH_S, TWITCH_TIME_RANGE = 0.09, 3.0
LEAST_FATIGABILITY, FATIGABILITY_RANGE = 0.000125, 180.0
TWITCH_SLOWING = 0.379
ADAPTATION, ADAPTATION_OFFSET_HZ, ADAPTATION_S = 0.67, 2.0, 22.0
ADAPTATION_FADES_S = 5.0  # assumed
# Assumed: a strong hold shuts off the blood, and once the stored oxygen is gone, conduction slows.
OCCLUDING_FORCE, OXYGEN_LASTS_S, ISCHAEMIA_S, ISCHAEMIC_SLOWING = 0.3, 8.0, 7.0, 0.7
SHARED_SLOWING_SATURATES, OWN_SLOWING = 0.25, 0.4  # fitted to published falls in MDF

_LEVELS = np.concatenate(
    [[0.99], np.geomspace(1.0, 20.0, 16), np.linspace(23, FULL_EXCITATION, 15)]
)


@dataclass(frozen=True)
class Physiology:
    """What sets one pool apart from the published one.

    Attributes:
        rank: each unit's place in the order of recruitment, from 0 to 1.
        strength: each unit's rested tetanic force, in any unit.
        firing_rate, contraction_time, fatigability: multiples of the published values.
        recovery_s: the time constant with which a silent unit regains its force.
        slowing: the share of conduction velocity that all units lose in an exhausted muscle,
            through the fluid they share. A unit's own fatigue slows it further.
    """

    rank: Floats
    strength: Floats
    firing_rate: float = 1.0
    contraction_time: float = 1.0
    fatigability: float = 1.0
    recovery_s: float = math.inf
    slowing: float = 0.0

    @classmethod
    def reference(cls) -> "Physiology":
        """The 120 units of Potvin and Fuglevand 2017."""
        rank = np.linspace(0, 1, 120)
        return cls(rank, TWITCH_RANGE**rank)

    def alongside(self, rank: Floats) -> "Physiology":
        """With further units that share the pool's excitation, but add nothing to its force."""
        strength = np.concatenate([self.strength, np.zeros_like(rank)])
        return replace(self, rank=np.concatenate([self.rank, rank]), strength=strength)


def fusion(rate_times_twitch: Floats) -> Floats:
    """The share of its tetanic force that a unit gives at a normalised firing rate."""
    x = rate_times_twitch
    return np.where(x <= 0.4, x * (1 - math.exp(-2 * 0.4**3)) / 0.4, 1 - np.exp(-2 * x * x * x))


class Pool:
    """The state of a pool as it works. Forces are shares of the rested maximum (MVC)."""

    def __init__(self, physiology: Physiology) -> None:
        rank = physiology.rank
        self._physiology = physiology
        self._threshold = THRESHOLD_RANGE**rank
        self._lateness = (self._threshold - 1) / (THRESHOLD_RANGE - 1)
        self._peak_hz = FIRST_PEAK_HZ - (FIRST_PEAK_HZ - LAST_PEAK_HZ) * self._lateness
        self._twitch_s = SLOWEST_TWITCH_S * physiology.contraction_time / TWITCH_TIME_RANGE**rank
        self._fatigability = LEAST_FATIGABILITY * physiology.fatigability * FATIGABILITY_RANGE**rank
        self._adapted = np.zeros_like(rank)
        self._occluded_s = self._ischaemia = 0.0
        self.lost = np.zeros_like(rank)  # each unit's share of force lost to fatigue
        at_full = fusion(self.rates_hz(_LEVELS[-1:])[0] * self._twitch_s)
        self._rested_force = physiology.strength / (physiology.strength @ at_full)

    @property
    def twitch_s(self) -> Floats:
        return self._twitch_s * (1 + TWITCH_SLOWING * self.lost)

    @property
    def capacity(self) -> Floats:
        """Each unit's tetanic force now."""
        return np.asarray(self._rested_force * (1 - self.lost))

    @property
    def exhaustion(self) -> float:
        """The share of the whole muscle's force that is lost."""
        return float(self._rested_force @ self.lost / self._rested_force.sum())

    @property
    def speed(self) -> Floats:
        """Each unit's conduction velocity, as a share of its rested one."""
        shared = 1 - math.exp(-self.exhaustion / SHARED_SLOWING_SATURATES)
        shared += ISCHAEMIC_SLOWING * self._ischaemia
        return 1 - self._physiology.slowing * (shared + OWN_SLOWING * self.lost)

    def rates_hz(self, excitation: Floats) -> Floats:
        """Firing rates as (excitations, units)."""
        above = excitation[:, None] - self._threshold
        rates = np.minimum(LOWEST_RATE_HZ + above, self._peak_hz)
        slowing = ADAPTATION * self._lateness * self._adapted
        rates -= (rates - (LOWEST_RATE_HZ - ADAPTATION_OFFSET_HZ)) * slowing
        return np.asarray(rates * (above >= 0) * self._physiology.firing_rate)

    def force_curve(self) -> tuple[Floats, Floats]:
        """The steady force at rising excitations up to the full one, and those excitations."""
        return fusion(self.rates_hz(_LEVELS) * self.twitch_s) @ self.capacity, _LEVELS

    def work(self, rates_hz: Floats, seconds: float) -> None:
        """Tire the units that fired at `rates_hz` (moments, units), and rest the others."""
        active = (rates_hz > 0).mean(axis=0)
        fused = fusion(rates_hz * self.twitch_s).mean(axis=0)
        self._perfuse(float(fused @ self.capacity), seconds)
        tiring = self._fatigability * fused
        resting_s = seconds * (1 - active)
        self.lost = np.minimum(self.lost + tiring * seconds, 1.0)
        self.lost *= np.exp(-resting_s / self._physiology.recovery_s)
        self._adapted = 1 - (1 - self._adapted) * np.exp(-seconds * active / ADAPTATION_S)
        self._adapted *= np.exp(-resting_s / ADAPTATION_FADES_S)

    def _perfuse(self, force: float, seconds: float) -> None:
        excess = force - OCCLUDING_FORCE
        self._occluded_s = self._occluded_s + seconds if excess > 0 else 0.0
        if self._occluded_s > OXYGEN_LASTS_S:
            self._ischaemia = 1 - (1 - self._ischaemia) * math.exp(-seconds * excess / ISCHAEMIA_S)
        else:
            self._ischaemia *= math.exp(-seconds / self._physiology.recovery_s)
