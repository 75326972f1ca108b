"""Who may hear of an alert, and the messages that tell them."""

import hashlib

from sqlite_utils import Database

from scoring.alerts.kinds import CARE_KINDS, Kind
from storage.events.notifications import Channel, Notice, NotificationQueued
from storage.log import EventLog
from storage.projections.alerts import AlertRow
from storage.projections.channels import channels_of, subscriptions_of
from storage.projections.people import CareLink, care_team, get_patient


def derived_id(*parts: object) -> str:
    """An id that is the same whenever its parts are, so that the log drops a repeat."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def line_of_care(db: Database, patient_id: str, kind: Kind) -> list[CareLink]:
    """Those who are granted this alert today, in the order in which they are told."""
    if kind not in CARE_KINDS:
        return []
    return [link for link in care_team(db, patient_id) if "alerts" in link.grants]


def audience_of(db: Database, alert: AlertRow) -> dict[str, str | None]:
    """Each account that may hear of an alert today, with its email address."""
    emails = {
        link.account_id: link.email for link in line_of_care(db, alert.patient_id, alert.kind)
    }
    if patient := get_patient(db, alert.patient_id):
        emails[patient.id] = patient.email
    return emails


def notify(log: EventLog, alert: AlertRow, account_id: str, notice: Notice) -> None:
    """Queue a message for each mailbox and browser by which the account wants to hear."""
    now, wanted = log.clock(), channels_of(log.db, account_id)
    targets: list[tuple[Channel, str]] = []
    if wanted.push:
        targets += [("push", one.id) for one in subscriptions_of(log.db, account_id, now)]
    if wanted.email and audience_of(log.db, alert).get(account_id):
        targets.append(("email", ""))
    occasion = (notice, now) if notice == "reminder" else notice
    log.append(
        NotificationQueued(
            patient_id=alert.patient_id,
            notification_id=derived_id(alert.id, account_id, occasion, subscription_id),
            alert_id=alert.id,
            account_id=account_id,
            notice=notice,
            channel=channel,
            subscription_id=subscription_id,
        )
        for channel, subscription_id in targets
    )
