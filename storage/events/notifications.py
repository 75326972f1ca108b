"""Where an account can be reached, and each message on its way there.

The events of a patient's own account set `patient_id`.
"""

from typing import Literal

from storage.events.base import Event

Channel = Literal["push", "email"]
Notice = Literal["raised", "escalated", "reminder", "all-clear"]
Outcome = Literal["delivered", "unwanted", "failed"]


class PushSubscribed(Event):
    """A browser takes pushes for as long as the session that subscribed it stays open."""

    account_id: str
    session_id: str
    subscription_id: str
    endpoint: str
    p256dh: str
    auth: str


class PushUnsubscribed(Event):
    account_id: str
    subscription_id: str


class ChannelsChosen(Event):
    account_id: str
    push: bool
    email: bool


class NotificationEvent(Event):
    patient_id: str
    notification_id: str


class NotificationQueued(NotificationEvent):
    """One message for one mailbox or browser. Its address and words are looked up at sending."""

    alert_id: str
    account_id: str
    notice: Notice
    channel: Channel
    subscription_id: str = ""

    def key(self) -> str:
        return self.notification_id


class NotificationDeferred(NotificationEvent):
    """An attempt failed for a cause that may pass."""

    cause: str
    retry_at: float


class NotificationSettled(NotificationEvent):
    """The message was "delivered", is "unwanted" by now, or "failed" for good."""

    outcome: Outcome
    cause: str = ""

    def key(self) -> str:
        return self.notification_id
