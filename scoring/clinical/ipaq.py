"""The International Physical Activity Questionnaire, scored by its protocol of November 2005."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from scoring.clinical.form import TYPED, Form, Measure, Outcome, Value

Intensity = Literal["walking", "moderate", "vigorous"]

SHORTEST_BOUT_MIN = 10
MOST_COUNTED_MIN_DAY = 180
MOST_PLAUSIBLE_MIN_DAY = 960
OLDEST_TESTED_YEARS = 69
AGE_CAVEAT = (
    "This questionnaire was made for ages 15 to 69. At other ages, take it as a rough guide."
)


class Activity(Form):
    """Days in the last week, and the usual minutes on one of them."""

    days: Annotated[int, Field(ge=0, le=7), TYPED]
    minutes: Annotated[float, Field(ge=0, le=MOST_PLAUSIBLE_MIN_DAY), TYPED]


class _Ipaq(Form):
    items: ClassVar[dict[str, tuple[Intensity, float]]]  # each question's intensity and METs

    sitting_minutes: Annotated[float, Field(ge=0, le=1440), TYPED] | None = None

    @model_validator(mode="after")
    def _fit_in_a_day(self) -> Self:
        activities = [getattr(self, name) for name in self.items]
        minutes = sum(activity.minutes for activity in activities if activity.days)
        if minutes > MOST_PLAUSIBLE_MIN_DAY:
            raise ValueError(
                f"The minutes add up to {minutes:g} a day, but at most {MOST_PLAUSIBLE_MIN_DAY} "
                "can be scored. Give the minutes of one day, not of the week"
            )
        return self


class IpaqShort(_Ipaq):
    items: ClassVar = {
        "vigorous": ("vigorous", 8.0),
        "moderate": ("moderate", 4.0),
        "walking": ("walking", 3.3),
    }

    kind: Literal["ipaq-short"] = "ipaq-short"
    vigorous: Activity
    moderate: Activity
    walking: Activity


class IpaqLong(_Ipaq):
    """Every question needs an answer: somebody without work or garden answers 0 days."""

    items: ClassVar = {
        "work_vigorous": ("vigorous", 8.0),
        "work_moderate": ("moderate", 4.0),
        "work_walking": ("walking", 3.3),
        "transport_cycling": ("moderate", 6.0),
        "transport_walking": ("walking", 3.3),
        "garden_vigorous": ("moderate", 5.5),
        "garden_moderate": ("moderate", 4.0),
        "home_moderate": ("moderate", 3.0),
        "leisure_vigorous": ("vigorous", 8.0),
        "leisure_moderate": ("moderate", 4.0),
        "leisure_walking": ("walking", 3.3),
    }

    kind: Literal["ipaq-long"] = "ipaq-long"
    work_vigorous: Activity
    work_moderate: Activity
    work_walking: Activity
    transport_cycling: Activity
    transport_walking: Activity
    garden_vigorous: Activity
    garden_moderate: Activity
    home_moderate: Activity
    leisure_vigorous: Activity
    leisure_moderate: Activity
    leisure_walking: Activity


@dataclass(frozen=True)
class _Bout:
    intensity: Intensity
    mets: float
    days: int
    minutes: float


def _counted_bouts(answers: _Ipaq) -> list[_Bout]:
    bouts = []
    for name, (intensity, mets) in answers.items.items():
        activity: Activity = getattr(answers, name)
        if activity.days and activity.minutes >= SHORTEST_BOUT_MIN:
            minutes = min(activity.minutes, MOST_COUNTED_MIN_DAY)
            bouts.append(_Bout(intensity, mets, activity.days, minutes))
    return bouts


def _met_minutes(bouts: list[_Bout]) -> float:
    """An intensity counts for 21 hours a week at most. Sharing that cap pro rata is our choice."""
    total = 0.0
    for intensity in {bout.intensity for bout in bouts}:
        alike = [bout for bout in bouts if bout.intensity == intensity]
        share = min(1, 7 * MOST_COUNTED_MIN_DAY / sum(b.days * b.minutes for b in alike))
        total += share * sum(b.mets * b.days * b.minutes for b in alike)
    return round(total, 1)


def _category(bouts: list[_Bout], met_minutes: float) -> str:
    vigorous = [bout for bout in bouts if bout.intensity == "vigorous"]
    gentler = [bout for bout in bouts if bout.intensity != "vigorous"]

    def days(among: list[_Bout], least_minutes: float = 0) -> int:
        return sum(bout.days for bout in among if bout.minutes >= least_minutes)

    if (days(vigorous) >= 3 and met_minutes >= 1500) or (days(bouts) >= 7 and met_minutes >= 3000):
        return "high"
    if days(vigorous, 20) >= 3 or days(gentler, 30) >= 5:
        return "moderate"
    return "moderate" if days(bouts) >= 5 and met_minutes >= 600 else "low"


def score_ipaq(answers: IpaqShort | IpaqLong, age_years: float | None) -> Outcome:
    """The caveat about age is left out only for somebody known to be within the tested range."""
    bouts = _counted_bouts(answers)
    met_minutes = _met_minutes(bouts)
    category = _category(bouts, met_minutes)
    values: dict[Measure, Value] = {"ipaq_met_min_week": met_minutes}
    if answers.sitting_minutes is not None:
        values["sitting_min_day"] = answers.sitting_minutes
    tested = age_years is not None and 15 <= age_years < OLDEST_TESTED_YEARS + 1
    return Outcome(
        values=values,
        category=category,
        summary=f"Activity in the last week was {category}.",
        caveats=[] if tested else [AGE_CAVEAT],
    )
