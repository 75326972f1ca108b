"""SARC-F, the five questions that find people who may have sarcopenia (Malmstrom & Morley 2013)."""

from typing import Annotated, Literal

from pydantic import Field

from scoring.clinical.form import TYPED, Form, Outcome
from scoring.clinical.rules import EWGSOP2

Points = Annotated[int, Field(ge=0, le=2), TYPED]


class SarcF(Form):
    """0 is no difficulty, 1 some, 2 much or unable. For falls in a year: none, 1-3, 4 or more."""

    kind: Literal["sarc-f"] = "sarc-f"
    lifting: Points
    walking: Points
    rising: Points
    stairs: Points
    falls: Points


def score_sarc_f(answers: SarcF) -> Outcome:
    total = answers.lifting + answers.walking + answers.rising + answers.stairs + answers.falls
    if EWGSOP2.criteria["sarc_f"].is_met(total, None):
        category = "positive"
        meaning = "The answers suggest weak muscles. A strength test will tell more."
    else:
        category = "negative"
        meaning = "The answers do not suggest weak muscles."
    return Outcome(
        values={"sarc_f": total},
        category=category,
        summary=f"{total} of 10 points. {meaning}",
        caveats=["These questions miss many early cases, so they cannot rule out muscle loss."],
    )
