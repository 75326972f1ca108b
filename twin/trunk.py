"""The accelerometer on the trunk during sit-to-stand. Shapes and sizes are assumed."""

import numpy as np

from scoring.recording import Floats
from twin.movement import Burst, Plan
from twin.person import Person

GRAVITY_M_S2 = 9.81
SWAY_M_S2 = 0.04
MOUNTING_SD_DEG = 5.0


class Trunk:
    """Gives (forward, sideways, upward) in m/s² with gravity, from a sensor a little askew.

    The trunk's lean is taken out, as an inertial unit's orientation filter does.
    """

    def __init__(self, plan: Plan, person: Person, rng: np.random.Generator) -> None:
        self._plan = plan
        self._lift_m, self._push = person["lift_m"], person["forward_push"]
        self._mounting = np.radians(rng.normal(0, MOUNTING_SD_DEG))
        self._rng = rng

    def acceleration(self, times_s: Floats) -> Floats:
        forward, upward = np.zeros_like(times_s), np.full_like(times_s, GRAVITY_M_S2)
        for burst in self._plan.during(times_s[0], times_s[-1]):
            if not burst.trunk_m_s2:
                continue
            phase = np.clip((times_s - burst.start_s) / (burst.end_s - burst.start_s), 0, 1)
            direction = 1 if burst.kind == "rise" else -1
            upward += direction * burst.trunk_m_s2 * _lift(burst, phase, self._lift_m)
            forward += direction * self._push * burst.trunk_m_s2 * _push_and_brake(phase)
        cos, sin = np.cos(self._mounting), np.sin(self._mounting)
        sensed = [forward * cos - upward * sin, 0 * upward, forward * sin + upward * cos]
        return np.array(sensed) + self._rng.normal(0, SWAY_M_S2, (3, times_s.size))


def _push_and_brake(phase: Floats) -> Floats:
    """A smooth acceleration with peaks of ±1 that leaves the body at rest."""
    return np.asarray(np.sin(2 * np.pi * phase) * np.sin(np.pi * phase) / 0.7698)


def _lift(burst: Burst, phase: Floats, lift_m: float) -> Floats:
    """The vertical part takes the time that its peak acceleration needs to cover `lift_m`."""
    lift_s = np.sqrt(lift_m / (0.117 * burst.trunk_m_s2))  # 0.117: the shape, integrated twice
    share = min(lift_s / (burst.end_s - burst.start_s), 1.0)
    return _push_and_brake(np.clip((phase - 0.6 * (1 - share)) / share, 0, 1))
