"""One simulated person on one day. The seed fixes their place in every trait's spread, for life."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from twin.randomness import generator
from twin.scenarios import condition_after
from twin.traits import TRAITS
from twin.trial import SEXES, Trial

LIMIT_SD = 2.8
YOUNGEST_MUSCLE_YEARS = 18.0
SLOW_MOVERS_SHARE = -0.3  # ties trunk acceleration to rise time; fitted to r = −0.37, Imrani 2021


@dataclass(frozen=True)
class Person:
    """`traits` holds today's value of each trait in `twin.traits.TRAITS`."""

    seed: int
    sex: str
    muscle_age_years: float
    traits: Mapping[str, float]

    def __getitem__(self, trait: str) -> float:
        return self.traits[trait]


def person_in(trial: Trial) -> Person:
    """The person who takes `trial`, as they are on that day."""
    sex = trial.sex or SEXES[generator(trial.seed, "sex").integers(2)]
    factors = _personal_factors(trial.seed, trial.visit, sex)
    condition = condition_after(trial.history)
    nerve_age = trial.age_years + trial.extra_years + condition.wasting_years
    if trial.activity == "sedentary":
        nerve_age += TRAITS["sedentary_years"].median(nerve_age) * factors["sedentary_years"]
    muscle_age = max(nerve_age + condition.disuse_years, YOUNGEST_MUSCLE_YEARS)

    traits = {name: trait.median(muscle_age) * factors[name] for name, trait in TRAITS.items()}
    surviving = TRAITS["surviving_units"].median(nerve_age) * factors["surviving_units"]
    traits["surviving_units"] = min(surviving, 1.0)
    traits["reinnervation"] = min(traits["reinnervation"], 1.0) * condition.sprouting
    traits["fat_mm"] += trial.overrides.extra_fat_mm
    traits["contact_noise_uv"] *= trial.overrides.noise_gain
    return Person(trial.seed, sex, float(muscle_age), traits)


def _personal_factors(seed: int, visit: int, sex: str) -> dict[str, float]:
    """How far each trait lies from the median of both sexes, as a ratio."""
    lifelong = {name: _deviate(seed, "trait", name) for name in TRAITS}
    lifelong["trunk_m_s2"] = (
        SLOW_MOVERS_SHARE * lifelong["rise_s"]
        + math.sqrt(1 - SLOW_MOVERS_SHARE**2) * lifelong["trunk_m_s2"]
    )
    side = 0.5 if sex == "female" else -0.5
    return {
        name: trait.female**side
        * math.exp(trait.spread * lifelong[name] + trait.daily * _deviate(seed, visit, name))
        for name, trait in TRAITS.items()
    }


def _deviate(seed: int, *labels: str | int) -> float:
    return float(np.clip(generator(seed, *labels).standard_normal(), -LIMIT_SD, LIMIT_SD))
