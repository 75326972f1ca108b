"""A waiting notification as it would be sent now: its words and its address."""

from dataclasses import dataclass, field

from sqlite_utils import Database

from scoring.alerts.kinds import CARE_KINDS
from scoring.alerts.wording import WORDING
from storage.alerts.audience import audience_of
from storage.events.notifications import Notice
from storage.projections.alerts import AlertRow, get_alert, snoozing
from storage.projections.channels import Subscription, channels_of, subscriptions_of
from storage.projections.outbox import Notification
from storage.projections.people import get_patient

ALERTS_PATH = "/#/alerts"
_OPENINGS: dict[Notice, str] = {
    "raised": "",
    "escalated": "Nobody has answered this yet. ",
    "reminder": "Reminder: ",
}


class Undeliverable(Exception):
    """Trying again would not help. The text names the cause, and no person or address."""


class TryLater(Exception):
    """The cause may pass. The text names it, and no person or address."""


@dataclass(frozen=True)
class Message:
    """Words with no health figures. `about` is the patient's name, or empty in their own."""

    id: str
    alert_id: str
    about: str = field(repr=False)
    discreet: str
    headline: str
    advice: str
    to: Subscription | str = field(repr=False)


def compose(db: Database, notification: Notification, now: float) -> Message | None:
    """None if it is no longer wanted, or its reader is no longer allowed to have it."""
    alert = get_alert(db, notification.alert_id)
    patient = get_patient(db, notification.patient_id)
    if alert is None or patient is None or _is_moot(alert):
        return None
    to = _address(db, notification, alert, now)
    if to is None:
        return None
    own, wording = notification.account_id == patient.id, WORDING[alert.kind]
    if notification.notice == "all-clear":
        words = "An alert has ended.", "All clear", wording.all_clear
    else:
        opening = _OPENINGS[notification.notice]
        advice = wording.for_patient if own else wording.for_carer
        words = opening + wording.discreet, opening + wording.title, advice
    about = "" if own else " ".join(patient.name.split())
    return Message(notification.id, alert.id, about, *words, to=to)


def _is_moot(alert: AlertRow) -> bool:
    """Whether it has ended with no all-clear to follow it."""
    return alert.ending == "lapsed" or (alert.ending is not None and alert.kind not in CARE_KINDS)


def _address(
    db: Database, notification: Notification, alert: AlertRow, now: float
) -> Subscription | str | None:
    account_id, audience = notification.account_id, audience_of(db, alert)
    if account_id not in audience or account_id in snoozing(db, alert.patient_id, alert.kind, now):
        return None
    wanted = channels_of(db, account_id)
    if notification.channel == "email":
        return audience[account_id] if wanted.email else None
    browsers = subscriptions_of(db, account_id, now) if wanted.push else []
    return next((one for one in browsers if one.id == notification.subscription_id), None)
