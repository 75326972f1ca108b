"""Opening an episode, passing it along the care team, and ending it."""

from dataclasses import dataclass

from scoring.alerts.kinds import ANSWER_WITHIN_S, CARE_KINDS, Kind, next_in_line
from storage.alerts.audience import audience_of, derived_id, line_of_care, notify
from storage.events.alerts import (
    AlertAddressed,
    AlertEnded,
    AlertRaised,
    Ending,
    EscalationStopped,
    SnoozeEnded,
)
from storage.events.notifications import Notice
from storage.log import EventLog
from storage.projections.alerts import (
    AlertRow,
    Snooze,
    addressees_of,
    get_alert,
    open_alerts,
    snoozing,
)


@dataclass(frozen=True)
class Finding:
    """Grounds for an alert. One `cause` raises one alert, however often it is found."""

    patient_id: str
    kind: Kind
    cause: str
    detail: str
    subject: str = ""
    recording_id: str | None = None


def raise_alert(log: EventLog, finding: Finding) -> None:
    """Open an episode, and tell the patient and the first in their line of care."""
    raised = AlertRaised(
        patient_id=finding.patient_id,
        alert_id=derived_id(finding.patient_id, finding.kind, finding.cause),
        kind=finding.kind,
        subject=finding.subject,
        detail=finding.detail,
        recording_id=finding.recording_id,
    )
    if not log.append([raised]):
        return
    alert = get_alert(log.db, raised.alert_id)
    assert alert
    if alert.patient_id not in _snoozing(log, alert):
        _address(log, alert, alert.patient_id, "raised")
    _tell_next(log, alert, "raised")


def escalate(log: EventLog, alert: AlertRow) -> None:
    if not _tell_next(log, alert, "escalated"):
        log.append([EscalationStopped(patient_id=alert.patient_id, alert_id=alert.id)])


def end_alert(log: EventLog, alert: AlertRow, ending: Ending) -> None:
    """End an episode. An all-clear goes to whoever was told of it or answered it."""
    ended = AlertEnded(patient_id=alert.patient_id, alert_id=alert.id, ending=ending)
    if not log.append([ended]) or ending != "all-clear" or alert.kind not in CARE_KINDS:
        return
    involved = {*addressees_of(log.db, alert.id), alert.acknowledged_by}
    for account_id in audience_of(log.db, alert):
        if account_id in involved and account_id not in _snoozing(log, alert):
            notify(log, alert, account_id, "all-clear")


def end_snooze(log: EventLog, snooze: Snooze) -> None:
    """Remind the account of what is still open and unanswered."""
    account_id = snooze.account_id
    log.append([SnoozeEnded(patient_id=snooze.patient_id, account_id=account_id, kind=snooze.kind)])
    for alert in open_alerts(log.db, snooze.kind, snooze.patient_id):
        if alert.answered_at(account_id) is None and account_id in audience_of(log.db, alert):
            _address(log, alert, account_id, "reminder")


def _snoozing(log: EventLog, alert: AlertRow) -> dict[str, float]:
    return snoozing(log.db, alert.patient_id, alert.kind, log.clock())


def _tell_next(log: EventLog, alert: AlertRow, notice: Notice) -> bool:
    line = [link.account_id for link in line_of_care(log.db, alert.patient_id, alert.kind)]
    account_id = next_in_line(line, {*addressees_of(log.db, alert.id), *_snoozing(log, alert)})
    if account_id:
        _address(log, alert, account_id, notice)
    return account_id is not None


def _address(log: EventLog, alert: AlertRow, account_id: str, notice: Notice) -> None:
    is_patient = account_id == alert.patient_id
    addressed = AlertAddressed(
        patient_id=alert.patient_id,
        alert_id=alert.id,
        account_id=account_id,
        escalate_at=None if is_patient else log.clock() + ANSWER_WITHIN_S[alert.kind],
    )
    log.append([addressed])
    notify(log, alert, account_id, notice)
