"""What really happened in a simulated recording."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

import numpy as np

from scoring.recording import Floats
from twin.firing import Indices


@dataclass(frozen=True)
class TrueContraction:
    """`kind` is "rise", "sit-down", "hold", "cycle", "step", "coactivation" or "maximum"."""

    kind: str
    muscle: str
    start_s: float
    end_s: float


@dataclass(frozen=True, eq=False)
class Activity:
    """What one muscle did over a stretch of time.

    Attributes:
        spike_times_s, spike_units: every discharge, in order of time; units count from 0 in order
            of recruitment.
        times_s: the moments, 10 ms apart, that the next two describe.
        force: as a share of the rested maximum.
        velocity_m_s: the firing units' mean conduction velocity, weighted by the energy that each
            brings to the electrodes, over each half second; NaN if none fired.
    """

    spike_times_s: Floats
    spike_units: Indices
    times_s: Floats
    force: Floats
    velocity_m_s: Floats

    @classmethod
    def join(cls, parts: Sequence["Activity"]) -> "Activity":
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


@dataclass(frozen=True, eq=False)
class Truth:
    """The ground truth of one recording.

    Attributes:
        muscle_age_years: the age at which an active person typically has such a muscle.
        traits: the person's value of each trait on that day.
        contractions: when the drive to each muscle began and ended.
        motor_units: how many live in each muscle.
        conduction_velocity_m_s: the first muscle's mean over the recording, weighted by energy.
        endurance_s: how long a hold lasted; None unless it ended in failure.
        faults: for each kind of fault, the channels that have it, counted from 1.
        activity: for each muscle. Empty in a stream, whose chunks carry it instead.
    """

    age_years: float
    muscle_age_years: float
    sex: str
    traits: Mapping[str, float]
    contractions: tuple[TrueContraction, ...]
    motor_units: Mapping[str, int]
    conduction_velocity_m_s: float
    endurance_s: float | None
    faults: Mapping[str, tuple[int, ...]]
    activity: Mapping[str, Activity]

    @property
    def rises(self) -> tuple[TrueContraction, ...]:
        return tuple(each for each in self.contractions if each.kind == "rise")
