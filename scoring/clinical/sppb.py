"""The Short Physical Performance Battery: balance, a walk and five rises (Guralnik et al. 1994)."""

from bisect import bisect_right
from typing import Annotated, Literal

from pydantic import Field

from scoring.clinical.form import TYPED, Form, RiseSeconds, Value, WalkSeconds

HOLD_S = 10.0
SHORT_TANDEM_S = 3.0
LONGEST_RISES_S = 60.0
# The times from which 3, 2 and 1 points are given.
WALK_BANDS_S = {4: (4.82, 6.21, 8.71), 3: (3.62, 4.66, 6.53)}
RISE_BANDS_S = (11.20, 13.70, 16.70)

Held = Annotated[float, Field(ge=0, le=120), TYPED]


class Sppb(Form):
    """Seconds for each part. A stance not tried is 0; `walk_s` is the faster of two walks."""

    side_by_side_s: Held
    semi_tandem_s: Held
    tandem_s: Held
    walk_s: WalkSeconds
    course_m: Literal[3, 4] = 4
    five_rise_s: RiseSeconds


def balance_points(parts: Sppb) -> int:
    """A failed stance ends the balance part."""
    if round(parts.side_by_side_s, 2) < HOLD_S:
        return 0
    if round(parts.semi_tandem_s, 2) < HOLD_S:
        return 1
    return 2 + bisect_right((SHORT_TANDEM_S, HOLD_S), round(parts.tandem_s, 2))


def walk_points(seconds: Value, course_m: int) -> int:
    if seconds == "unable":
        return 0
    return 4 - bisect_right(WALK_BANDS_S[course_m], round(seconds, 2))


def rise_points(seconds: Value) -> int:
    if seconds == "unable" or round(seconds, 2) > LONGEST_RISES_S:
        return 0
    return 4 - bisect_right(RISE_BANDS_S, round(seconds, 2))


def sppb_total(parts: Sppb) -> int:
    walk = walk_points(parts.walk_s, parts.course_m)
    return balance_points(parts) + walk + rise_points(parts.five_rise_s)
