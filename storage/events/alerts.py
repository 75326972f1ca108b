"""The life of an alert: raised, passed along the care team, answered, and ended."""

from typing import Literal

from scoring.alerts.kinds import Kind
from storage.events.base import Event


class AlertEvent(Event):
    patient_id: str
    alert_id: str


class AlertRaised(AlertEvent):
    """An episode began. `detail` may hold figures, so it is shown in the app alone.

    `subject` is the probe of a battery alert, the stage of a stage alert, and the model and
    montage of a decline.
    """

    kind: Kind
    subject: str = ""
    detail: str
    recording_id: str | None = None

    def key(self) -> str:
        return self.alert_id


class AlertAddressed(AlertEvent):
    """An account was told. Unless somebody answers, the next is told at `escalate_at`."""

    account_id: str
    escalate_at: float | None = None


class EscalationStopped(AlertEvent):
    """Nobody was left to tell."""


class AlertAcknowledged(AlertEvent):
    """A caregiver or clinician answers for the whole team; a patient answers for themself."""

    account_id: str

    def key(self) -> str:
        return f"{self.alert_id}:{self.account_id}"


Ending = Literal["all-clear", "lapsed"]


class AlertEnded(AlertEvent):
    """An episode ended. It "lapsed" if it ceased to apply with no sign that all is well."""

    ending: Ending

    def key(self) -> str:
        return self.alert_id


class AlertsSnoozed(Event):
    """An account hears nothing of one kind of alert about one patient until `until`."""

    patient_id: str
    account_id: str
    kind: Kind
    until: float


class SnoozeEnded(Event):
    patient_id: str
    account_id: str
    kind: Kind


class SilenceLimitSet(Event):
    """Alert after so many days without a test; None turns the alert off."""

    patient_id: str
    after_days: int | None


class BaselineRestarted(Event):
    """A clinician set the earlier tests aside, so the next ones make a new baseline."""

    patient_id: str
    account_id: str
