"""Alerts as one account sees them, and its answers."""

import json
from typing import Literal

from pydantic import BaseModel
from sqlite_utils import Database

from scoring.alerts.kinds import CARE_KINDS, DAY_S, HOUR_S, Kind
from scoring.alerts.wording import WORDING
from scoring.errors import InputError
from storage.alerts.audience import audience_of
from storage.events.alerts import AlertAcknowledged, AlertsSnoozed
from storage.events.people import Grant
from storage.log import EventLog
from storage.projections.alerts import AlertRow, addressees_of, get_alert, select_alerts, snoozing
from storage.projections.people import care_link, get_patient, links_of

LONGEST_SNOOZE_HOURS = 7 * 24
ENDED_SHOWN_S = 90 * DAY_S
# An alert's figures are part of the record, and are shown only to those granted that part.
_DETAIL_NEEDS: dict[Kind, Grant] = {
    "decline": "results",
    "fatigue": "results",
    "stage": "screening",
}

State = Literal["new", "snoozed", "acknowledged", "ended"]


class Alert(BaseModel):
    """`advice` is what the reader should do; once the alert has ended, it is how it ended."""

    id: str
    patient_id: str
    patient_name: str
    kind: Kind
    state: State
    title: str
    detail: str
    advice: str
    recording_id: str | None
    raised_at: float
    escalated: bool
    acknowledged_at: float | None
    acknowledged_by: str | None
    snoozed_until: float | None
    ended_at: float | None


def inbox(
    db: Database, account_id: str, now: float, patient_id: str | None = None, limit: int = 200
) -> list[Alert]:
    """The alerts that an account may see: the new ones first, then the open, then the ended."""
    people = [link.patient_id for link in links_of(db, account_id) if "alerts" in link.grants]
    people = [one for one in (account_id, *people) if patient_id in (None, one)]
    rows = select_alerts(
        db,
        """patient_id IN (SELECT value FROM json_each(?1))
        AND (patient_id = ?2 OR kind IN (SELECT value FROM json_each(?3)))
        AND coalesce(ended_at, ?4) > ?4 - ?5
        ORDER BY ended_at IS NOT NULL,
            ended_at IS NULL AND iif(patient_id = ?2, seen_at, acknowledged_at) IS NOT NULL,
            raised_at DESC
        LIMIT ?6""",
        *(json.dumps(people), account_id, json.dumps(CARE_KINDS), now, ENDED_SHOWN_S, limit),
    )
    alerts = [_shown(db, row, account_id, now) for row in rows]
    return sorted(alerts, key=lambda alert: alert.state != "new")


def visible_alert(db: Database, account_id: str, alert_id: str, now: float) -> Alert | None:
    """None both for an alert that does not exist and for one that is not this account's to see."""
    row = get_alert(db, alert_id)
    return _shown(db, row, account_id, now) if row and account_id in audience_of(db, row) else None


def acknowledge(log: EventLog, account_id: str, alert_id: str) -> Alert | None:
    """Answer an alert. A patient's answer does not stop the escalation. None if not visible."""
    alert = visible_alert(log.db, account_id, alert_id, log.clock())
    if alert and alert.state != "ended":
        log.append(
            [
                AlertAcknowledged(
                    patient_id=alert.patient_id, alert_id=alert_id, account_id=account_id
                )
            ]
        )
    return visible_alert(log.db, account_id, alert_id, log.clock())


def snooze(log: EventLog, account_id: str, alert_id: str, hours: float) -> Alert | None:
    """Mute an alert's kind for this account and patient; 0 hours wakes it. None if not visible."""
    if not 0 <= hours <= LONGEST_SNOOZE_HOURS:
        raise InputError(f"hours is {hours:g}, but must be from 0 to {LONGEST_SNOOZE_HOURS}.")
    now = log.clock()
    alert = visible_alert(log.db, account_id, alert_id, now)
    if alert and (hours or alert.snoozed_until):
        snoozed = AlertsSnoozed(
            patient_id=alert.patient_id,
            account_id=account_id,
            kind=alert.kind,
            until=now + hours * HOUR_S,
        )
        log.append([snoozed])
    return visible_alert(log.db, account_id, alert_id, now)


def _shown(db: Database, row: AlertRow, account_id: str, now: float) -> Alert:
    patient = get_patient(db, row.patient_id)
    answerer = care_link(db, row.patient_id, row.acknowledged_by) if row.acknowledged_by else None
    snoozed_until = snoozing(db, row.patient_id, row.kind, now).get(account_id)
    link = care_link(db, row.patient_id, account_id)
    granted = link is None or _DETAIL_NEEDS.get(row.kind, "alerts") in link.grants
    return Alert(
        id=row.id,
        patient_id=row.patient_id,
        patient_name=patient.name if patient else "",
        kind=row.kind,
        state=_state(row, account_id, snoozed_until),
        title=WORDING[row.kind].title,
        detail=row.detail if granted else "",
        advice=_advice(row, account_id),
        recording_id=row.recording_id if granted else None,
        raised_at=row.raised_at,
        escalated=len(set(addressees_of(db, row.id)) - {row.patient_id}) > 1,
        acknowledged_at=row.acknowledged_at,
        acknowledged_by=answerer.name if answerer else None,
        snoozed_until=snoozed_until,
        ended_at=row.ended_at,
    )


def _state(row: AlertRow, account_id: str, snoozed_until: float | None) -> State:
    if row.ended_at is not None:
        return "ended"
    if row.answered_at(account_id) is not None:
        return "acknowledged"
    return "snoozed" if snoozed_until else "new"


def _advice(row: AlertRow, account_id: str) -> str:
    wording = WORDING[row.kind]
    if row.ending:
        return wording.all_clear if row.ending == "all-clear" else "This alert has been closed."
    return wording.for_patient if account_id == row.patient_id else wording.for_carer
