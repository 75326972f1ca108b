"""Months of illness, bed rest or training, and the years of muscle age that they add or remove.

Every rate here is assumed. Bed rest and training act on the muscle alone: they neither kill nor
revive a motor neuron.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from scoring.errors import InputError
from twin.checks import check_choice, check_range

SCENARIOS = ("sarcopenia", "bed-rest", "training")

SARCOPENIA_YEARS_PER_MONTH = 0.6
SARCOPENIA_MOST_YEARS = 25.0
SPROUTING_FAILS_MONTHS = 12.0
BED_REST_MOST_YEARS = 25.0
BED_REST_MONTHS = 1.5
TRAINING_MOST_YEARS = 8.0
TRAINING_MONTHS = 3.0


@dataclass(frozen=True)
class Scenario:
    """The last `months` were spent with "sarcopenia", in "bed-rest" or in "training"."""

    kind: str
    months: float

    def __post_init__(self) -> None:
        check_choice("scenario", self.kind, SCENARIOS)
        check_range("months", self.months, 0, 600)

    @classmethod
    def parse(cls, text: str) -> "Scenario":
        """Read "bed-rest:2", a kind and its months."""
        kind, _, months = text.partition(":")
        try:
            number = float(months)
        except ValueError:
            raise InputError(
                f"scenario is {text!r}, but must be a kind and its months, such as bed-rest:2."
            ) from None
        return cls(kind.strip(), number)


@dataclass(frozen=True)
class Condition:
    """What a run of scenarios leaves behind."""

    wasting_years: float = 0.0
    disuse_years: float = 0.0
    sprouting: float = 1.0  # the share of normal reinnervation that still succeeds


def condition_after(scenarios: Iterable[Scenario]) -> Condition:
    condition = Condition()
    for scenario in scenarios:
        condition = _live_through(condition, scenario)
    return condition


def _live_through(before: Condition, scenario: Scenario) -> Condition:
    def approach(start: float, limit: float, time_constant_months: float) -> float:
        return limit + (start - limit) * math.exp(-scenario.months / time_constant_months)

    if scenario.kind == "sarcopenia":
        months = SARCOPENIA_MOST_YEARS / SARCOPENIA_YEARS_PER_MONTH
        return replace(
            before,
            wasting_years=approach(before.wasting_years, SARCOPENIA_MOST_YEARS, months),
            sprouting=approach(before.sprouting, 0.3, SPROUTING_FAILS_MONTHS),
        )
    if scenario.kind == "bed-rest":
        years = approach(before.disuse_years, BED_REST_MOST_YEARS, BED_REST_MONTHS)
    else:
        years = approach(before.disuse_years, -TRAINING_MOST_YEARS, TRAINING_MONTHS)
    return replace(before, disuse_years=years)
