"""The inbox, answers to alerts, and a patient's alert settings."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

from pydantic import Field

from mobile_api.web.call import Call
from mobile_api.web.errors import not_found
from scoring.clinical.form import TYPED, Form
from storage.alerts import inbox, silence, trend
from storage.alerts.inbox import LONGEST_SNOOZE_HOURS, Alert
from storage.alerts.silence import AlertSettings
from storage.log import EventLog
from storage.projections.people import links_of


class Snooze(Form):
    hours: Annotated[float, Field(ge=0, le=LONGEST_SNOOZE_HOURS), TYPED]


async def get_inbox(call: Call) -> list[Alert]:
    """The alerts of everybody you look after: new ones first, then open, then ended."""
    account_id = call.caller.account.id
    alerts = await call.store.query(inbox.inbox, account_id, call.store.clock())
    shown = {alert.patient_id for alert in alerts}
    links = await call.store.query(links_of, account_id)
    await call.services.audit.note([one for one in links if one.patient_id in shown], "alerts")
    return alerts


async def list_alerts(call: Call) -> list[Alert]:
    """One patient's alerts: new ones first, then open, then ended."""
    account_id = call.caller.account.id
    return await call.store.query(inbox.inbox, account_id, call.store.clock(), call.patient_id)


async def acknowledge_alert(call: Call, alert_id: str) -> Alert:
    """Answer an alert. A caregiver's or clinician's answer stops its escalation."""
    return await _answer(call, alert_id, inbox.acknowledge)


async def snooze_alert(call: Call, alert_id: str, body: Snooze) -> Alert:
    """Mute this kind of alert about this patient, for you alone. 0 hours wakes it."""
    return await _answer(call, alert_id, partial(inbox.snooze, hours=body.hours))


async def _answer(
    call: Call, alert_id: str, answer: Callable[[EventLog, str, str], Alert | None]
) -> Alert:
    def work(log: EventLog) -> Alert:
        alert = answer(log, call.caller.account.id, alert_id)
        if alert is None or alert.patient_id != call.patient_id:
            raise not_found("alert")  # Raising undoes the answer.
        return alert

    return await call.store.transact(work)


async def get_alert_settings(call: Call) -> AlertSettings:
    """When missed tests raise an alert."""
    return await call.store.query(silence.alert_settings, call.patient_id)


async def set_alert_settings(call: Call, body: AlertSettings) -> AlertSettings:
    """Set when missed tests raise an alert."""
    await call.store.transact(lambda log: silence.set_alert_settings(log, call.patient_id, body))
    return body


async def restart_baseline(call: Call) -> None:
    """Accept a lasting change: the next tests make a new baseline, and a decline alert closes."""
    account_id = call.caller.account.id
    await call.store.transact(lambda log: trend.restart_baseline(log, call.patient_id, account_id))
