"""The force that an exercise asks of a muscle, moment by moment."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace

import numpy as np

from scoring.recording import Floats

EDGE_S = 0.06  # assumed, like the shapes below
HOLD_RAMP_S = 0.5


@dataclass(frozen=True)
class Burst:
    """One contraction.

    Attributes:
        kind: as in `twin.truth.TrueContraction`.
        peak: the force wanted, as a share of the rested maximum.
        peak_time: when a single peak comes, as a share of the duration.
        split: from 0 for one peak to 1 for two.
        gap: between two peaks, as a share of the duration.
        pedestal: the effort away from the peaks, as a share of `peak`.
        trunk_m_s2: the trunk's peak vertical acceleration.
    """

    kind: str
    start_s: float
    end_s: float
    peak: float
    peak_time: float = 0.5
    split: float = 0.0
    gap: float = 0.42
    pedestal: float = 0.15
    trunk_m_s2: float = 0.0

    def effort(self, times_s: Floats) -> Floats:
        inside_s = np.minimum(times_s - self.start_s, self.end_s - times_s)
        if self.kind in ("hold", "maximum"):
            return self.peak * np.clip(inside_s / HOLD_RAMP_S, 0, 1)
        phase = (times_s - self.start_s) / (self.end_s - self.start_s)
        shape = self._peaks(phase) / self._peaks(np.linspace(0, 1, 41)).max()
        level = self.pedestal + (1 - self.pedestal) * shape
        return np.asarray(self.peak * np.clip(inside_s / EDGE_S, 0, 1) * level)

    def _peaks(self, phase: Floats) -> Floats:
        def bump(offset: float, width: float) -> Floats:
            return np.exp(-0.5 * ((phase - self.peak_time - offset) / width) ** 2)

        two = bump(-self.gap / 3, 0.11) + 0.9 * bump(2 * self.gap / 3, 0.11)
        return (1 - self.split) * bump(0, 0.19) + self.split * two


@dataclass
class Plan:
    """A muscle's bursts, in order and not overlapping, over a resting `tone`."""

    bursts: list[Burst]
    tone: float
    duration_s: float

    def during(self, start_s: float, end_s: float) -> list[Burst]:
        first = bisect_right(self.bursts, start_s, key=lambda burst: burst.end_s)
        return self.bursts[first : bisect_left(self.bursts, end_s, key=lambda b: b.start_s)]

    def effort(self, times_s: Floats) -> Floats:
        """The force wanted at rising `times_s`, as a share of the rested maximum."""
        effort = np.full_like(times_s, self.tone)
        for burst in self.during(times_s[0], times_s[-1]):
            effort = np.maximum(effort, burst.effort(times_s))
        return effort

    @property
    def hold(self) -> Burst | None:
        """The hold that goes on until failure, if this is the plan of one."""
        return next((burst for burst in self.bursts[:1] if burst.kind == "hold"), None)

    def motion(self, times_s: Floats) -> Floats:
        """How much the limb moves, from 0 to 1."""
        peak = self.bursts[0].peak if self.bursts else 1.0
        return np.minimum(self.effort(times_s) / peak, 1.0)

    def give_up(self, time_s: float) -> None:
        """Let go of the last burst from `time_s` on."""
        last = self.bursts[-1]
        self.bursts[-1] = replace(last, end_s=min(last.end_s, time_s + HOLD_RAMP_S))
