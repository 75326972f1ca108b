"""Each account's push subscriptions, and whether it wants push and email."""

from dataclasses import dataclass, field
from typing import ClassVar

from pydantic import BaseModel, ConfigDict
from sqlite_utils import Database

from storage.events.notifications import ChannelsChosen, PushSubscribed, PushUnsubscribed
from storage.projection import StatementProjection, Statements
from storage.projections.access import open_session


class Channels(BaseModel):
    """How an account hears of alerts, besides in the app."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    push: bool = True
    email: bool = True


@dataclass(frozen=True)
class Subscription:
    id: str
    account_id: str
    patient_id: str | None
    session_id: str = field(repr=False)
    endpoint: str = field(repr=False)
    p256dh: str = field(repr=False)
    auth: str = field(repr=False)


_STATEMENTS: Statements = {
    PushSubscribed: (
        "REPLACE INTO push_subscriptions VALUES "
        "(:subscription_id, :account_id, :patient_id, :session_id, :endpoint, :p256dh, :auth)",
    ),
    PushUnsubscribed: (
        "DELETE FROM push_subscriptions WHERE account_id = :account_id AND id = :subscription_id",
    ),
    ChannelsChosen: ("REPLACE INTO channels VALUES (:account_id, :patient_id, :push, :email)",),
}


class NotificationChannels(StatementProjection):
    tables: ClassVar = {
        "push_subscriptions": """id TEXT, account_id TEXT, patient_id TEXT, session_id TEXT,
            endpoint TEXT, p256dh TEXT, auth TEXT, PRIMARY KEY (account_id, id)""",
        "channels": "account_id TEXT PRIMARY KEY, patient_id TEXT, push INTEGER, email INTEGER",
    }
    indexes = ("push_subscriptions (id)",)
    statements = _STATEMENTS


def channels_of(db: Database, account_id: str) -> Channels:
    row = db.execute("SELECT push, email FROM channels WHERE account_id = ?", [account_id])
    return next((Channels(push=push, email=email) for push, email in row.fetchall()), Channels())


def subscriptions_of(db: Database, account_id: str, now: float) -> list[Subscription]:
    """The browsers of an account that are still signed in, oldest first."""
    rows = db.execute(
        "SELECT * FROM push_subscriptions WHERE account_id = ? ORDER BY rowid", [account_id]
    )
    subscriptions = [Subscription(*row) for row in rows]
    return [one for one in subscriptions if open_session(db, one.session_id, now)]


def subscriptions_with_id(db: Database, subscription_id: str) -> list[Subscription]:
    rows = db.execute("SELECT * FROM push_subscriptions WHERE id = ?", [subscription_id])
    return [Subscription(*row) for row in rows]
