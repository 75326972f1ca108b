"""Whether a stage, fatigue, silence, contact or battery calls for an alert or an all-clear.

Each rule gives True to alert, False for the all-clear, and None to leave things as they are. The
gap between the two keeps a value that hovers at a limit from alerting again and again.
The limits are our choice.
"""

from collections.abc import Sequence

from scoring.alerts.kinds import DAY_S
from scoring.clinical.staging import STAGES, Stage, Staging

HIGH_FATIGUE = 50.0  # about what an old twin reaches near the end of a hold to failure
EASED_FATIGUE = 30.0
CONFIRMING_WINDOWS = 5
RESTED_AFTER_S = 2 * DAY_S

DEFAULT_SILENCE_DAYS = 14

POOR_CONTACT_SHARE = 0.25
GOOD_CONTACT_SHARE = 0.1

LOW_BATTERY_PCT = 15
CHARGED_BATTERY_PCT = 30


def _beyond(value: float, alert_from: float, clear_up_to: float) -> bool | None:
    if value >= alert_from:
        return True
    return False if value <= clear_up_to else None


def high_fatigue(score: float) -> bool | None:
    return _beyond(score, HIGH_FATIGUE, EASED_FATIGUE)


def high_live_fatigue(latest: Sequence[float | None]) -> bool:
    """A running score is noisier than the final one, so it must stay high for a few windows."""
    window = latest[-CONFIRMING_WINDOWS:]
    highs = [score for score in window if score is not None and high_fatigue(score)]
    return len(highs) == CONFIRMING_WINDOWS


def poor_contact(qualities: Sequence[str]) -> bool | None:
    if not qualities:
        return None
    faulty = sum(quality != "good" for quality in qualities) / len(qualities)
    return _beyond(faulty, POOR_CONTACT_SHARE, GOOD_CONTACT_SHARE)


def low_battery(battery_pct: int) -> bool | None:
    return _beyond(-battery_pct, -LOW_BATTERY_PCT, -CHARGED_BATTERY_PCT)


def is_silent(quiet_s: float, after_days: int | None) -> bool:
    """`after_days` is None when the alert is turned off."""
    return after_days is not None and quiet_s > after_days * DAY_S


def worse_stage(newest_first: Sequence[Staging], alerted: Stage | None) -> bool | None:
    """Judge a patient's stagings, given the stage of their open alert if they have one.

    Low strength is cleared by two normal measurements in a row, since one may be a good day.
    """
    latest = newest_first[0]
    if STAGES.index(latest.stage) > STAGES.index(alerted or "none"):
        return True
    if alerted == "suspected":
        return None if latest.stage == "suspected" else False
    measured = set()
    for staging in newest_first:
        if staging.stage != "none":
            break
        measured.add(max(one.measured_at for one in staging.findings if one.domain == "strength"))
    return False if len(measured) >= 2 else None
