"""The time for five rises from a chair, arms folded."""

from typing import Literal

from scoring.clinical.form import Form, Outcome, RiseSeconds
from scoring.clinical.rules import EWGSOP2


class FiveRise(Form):
    kind: Literal["five-rise"] = "five-rise"
    seconds: RiseSeconds


def score_five_rise(answers: FiveRise) -> Outcome:
    criterion = EWGSOP2.criteria["five_rise_s"]
    limit = f"{criterion.male:g} seconds"
    if answers.seconds == "unable":
        category, summary = "unable", "Not finishing five rises suggests weak legs."
    elif criterion.is_met(answers.seconds, None):
        category = "slow"
        summary = f"{answers.seconds:g} seconds. More than {limit} suggests weak legs."
    else:
        category, summary = "normal", f"{answers.seconds:g} seconds. Up to {limit} is normal."
    return Outcome(values={"five_rise_s": answers.seconds}, category=category, summary=summary)
