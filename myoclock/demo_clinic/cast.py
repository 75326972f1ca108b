"""The simulated patients: what happens to each twin, and the forms made up to match."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from scoring.clinical.answers import Answers
from scoring.clinical.chair import FiveRise
from scoring.clinical.ipaq import Activity, IpaqShort
from scoring.clinical.measures import Measures
from scoring.clinical.sarc_f import SarcF
from storage.events.people import Sex

if TYPE_CHECKING:
    from twin import Trial

Course = Literal["stable", "declining", "recovering"]

WEEKS_PER_YEAR = 365.25 / 7
WEEKS_PER_MONTH = WEEKS_PER_YEAR / 12
DECLINE_FROM_WEEK = 18
DECLINE_YEARS_PER_WEEK = 2.5
DECLINE_MOST_YEARS = 20.0
ILL_FROM_WEEK = 10
ILL_WEEKS = 7


@dataclass(frozen=True)
class Character:
    """Tested weekly for up to `weeks`. `forms` are by the number of weeks before the last test."""

    name: str
    course: Course
    first_age_years: float
    sex: Sex
    weeks: int
    forms: Mapping[int, Sequence[Answers]]

    def age_years(self, week: int) -> float:
        return self.first_age_years + week / WEEKS_PER_YEAR

    def trial(self, seed: int, week: int, visit: int, protocol: str = "sit-to-stand") -> "Trial":
        from twin import Trial  # slow to import, and seeding does without it

        age_years = self.age_years(week)
        return Trial(age_years, protocol, seed, self.sex, visit=visit, **self._health(week))

    def _health(self, week: int) -> dict[str, Any]:
        if self.course == "declining":
            years = DECLINE_YEARS_PER_WEEK * max(week - DECLINE_FROM_WEEK, 0)
            return {"extra_years": min(years, DECLINE_MOST_YEARS)}
        if self.course == "recovering" and week > ILL_FROM_WEEK:
            ill = min(week - ILL_FROM_WEEK, ILL_WEEKS)
            spells = {"bed-rest": ill, "training": week - ILL_FROM_WEEK - ill}
            return {"scenarios": [f"{kind}:{n / WEEKS_PER_MONTH}" for kind, n in spells.items()]}
        return {}


def _sarc_f(*points: int) -> SarcF:
    names = ("lifting", "walking", "rising", "stairs", "falls")
    return SarcF.model_validate(dict(zip(names, points, strict=True)))


def _walks(days: int, minutes: float) -> IpaqShort:
    never = Activity(days=0, minutes=0)
    return IpaqShort(vigorous=never, moderate=never, walking=Activity(days=days, minutes=minutes))


CAST = (
    Character(
        name="Simulated patient A",
        course="stable",
        first_age_years=71,
        sex="female",
        weeks=26,
        forms={
            25: [_sarc_f(0, 0, 0, 1, 0), Measures(grip_kg=23, gait_speed_m_s=1.15, sppb=11)],
            17: [FiveRise(seconds=11.2), _walks(6, 40)],
            9: [FiveRise(seconds=11.6)],
            1: [FiveRise(seconds=11.1), _sarc_f(0, 0, 0, 1, 0)],
        },
    ),
    Character(
        name="Simulated patient B",
        course="declining",
        first_age_years=68,
        sex="male",
        weeks=32,
        forms={
            18: [_sarc_f(0, 0, 1, 0, 0), Measures(grip_kg=31, gait_speed_m_s=1.05, sppb=10)],
            12: [FiveRise(seconds=12.4), _walks(5, 30)],
            5: [FiveRise(seconds=13.1)],
            1: [FiveRise(seconds=16.3), _sarc_f(1, 0, 1, 1, 1), _walks(2, 15)],
        },
    ),
    Character(
        name="Simulated patient C",
        course="recovering",
        first_age_years=65,
        sex="female",
        weeks=36,
        forms={
            35: [_sarc_f(0, 0, 0, 0, 0), Measures(grip_kg=24, five_rise_s=10.8, tug_s=8.5)],
            19: [FiveRise(seconds=17.5), _sarc_f(1, 1, 1, 2, 0)],
            18: [Measures(grip_kg=18, asm_kg=16.1, height_m=1.63, gait_speed_m_s=0.78)],
            10: [FiveRise(seconds=13.9), _walks(5, 30)],
            5: [FiveRise(seconds=11.9)],
            2: [_sarc_f(0, 0, 0, 1, 0), Measures(grip_kg=23, gait_speed_m_s=1.1, tug_s=9)],
        },
    ),
)
