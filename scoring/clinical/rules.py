"""The cut-offs of a sarcopenia consensus, as a named rule set. A changed cut-off is a new name."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from scoring.clinical.form import Measure, Value

Domain = Literal["symptoms", "strength", "mass", "performance"]
Comparison = Literal["below", "at most", "above", "at least"]

_HOLDS = {
    "below": operator.lt,
    "at most": operator.le,
    "above": operator.gt,
    "at least": operator.ge,
}


@dataclass(frozen=True)
class Criterion:
    """A measure is poor when it is `comparison` the cut-off."""

    label: str
    unit: str
    domain: Domain
    comparison: Comparison
    male: float
    female: float

    def cut_offs(self, sex: str | None) -> list[float]:
        """The person's cut-off; both of them if they differ and the sex is not known."""
        known = {"male": [self.male], "female": [self.female]}
        return known.get(sex or "", sorted({self.male, self.female}))

    def is_met(self, value: Value, sex: str | None) -> bool | None:
        """Whether `value` is poor. None if that depends on a sex that is not known."""
        if value == "unable":
            return True
        verdicts = {_HOLDS[self.comparison](value, cut_off) for cut_off in self.cut_offs(sex)}
        return verdicts.pop() if len(verdicts) == 1 else None


@dataclass(frozen=True)
class RuleSet:
    name: str
    criteria: Mapping[Measure, Criterion]


# Cruz-Jentoft et al. 2019, with the corrected 5.5 kg/m² for women.
EWGSOP2 = RuleSet(
    "ewgsop2-2019",
    {
        "sarc_f": Criterion("SARC-F", "points", "symptoms", "at least", 4, 4),
        "grip_kg": Criterion("Grip strength", "kg", "strength", "below", 27, 16),
        "five_rise_s": Criterion("Five chair rises", "s", "strength", "above", 15, 15),
        "asm_kg": Criterion("Limb muscle mass", "kg", "mass", "below", 20, 15),
        "asm_kg_m2": Criterion("Limb muscle mass for height", "kg/m²", "mass", "below", 7.0, 5.5),
        "gait_speed_m_s": Criterion("Gait speed", "m/s", "performance", "at most", 0.8, 0.8),
        "sppb": Criterion("SPPB", "points", "performance", "at most", 8, 8),
        "tug_s": Criterion("Timed up and go", "s", "performance", "at least", 20, 20),
        "walk_400m_s": Criterion("400 m walk", "s", "performance", "at least", 360, 360),
    },
)
