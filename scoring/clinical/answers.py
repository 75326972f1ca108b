"""Any screening form, told apart by its `kind`, and its score."""

from typing import Annotated

from pydantic import Field

from scoring.clinical.chair import FiveRise, score_five_rise
from scoring.clinical.form import Outcome
from scoring.clinical.ipaq import IpaqLong, IpaqShort, score_ipaq
from scoring.clinical.measures import Measures, score_measures
from scoring.clinical.sarc_f import SarcF, score_sarc_f

Answers = Annotated[SarcF | IpaqShort | IpaqLong | FiveRise | Measures, Field(discriminator="kind")]


def score_answers(answers: Answers, age_years: float | None = None) -> Outcome:
    match answers:
        case SarcF():
            return score_sarc_f(answers)
        case IpaqShort() | IpaqLong():
            return score_ipaq(answers, age_years)
        case FiveRise():
            return score_five_rise(answers)
        case Measures():
            return score_measures(answers)
