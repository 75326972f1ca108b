"""The kinds of alert, how urgent each is, and who hears of it."""

from collections.abc import Collection, Sequence
from typing import Literal

HOUR_S = 3600.0
DAY_S = 24 * HOUR_S
WEEK_S = 7 * DAY_S

Kind = Literal["decline", "stage", "fatigue", "silence", "contact", "battery"]

# How long a caregiver or clinician has to answer before the next is told. Our choice.
# The kinds that are absent go to the patient alone.
ANSWER_WITHIN_S: dict[Kind, float] = {
    "decline": DAY_S,
    "stage": DAY_S,
    "fatigue": 4 * HOUR_S,
    "silence": DAY_S,
}
CARE_KINDS: tuple[Kind, ...] = tuple(ANSWER_WITHIN_S)  # the most pressing first


def next_in_line(line: Sequence[str], passed_over: Collection[str]) -> str | None:
    """The first of `line` (caregivers, then clinicians) who was not told yet and has no snooze."""
    return next((account_id for account_id in line if account_id not in passed_over), None)
