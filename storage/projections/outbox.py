"""The messages that wait to be sent. One that was settled leaves, so a rebuild sends nothing."""

from dataclasses import dataclass
from typing import ClassVar

from sqlite_utils import Database

from storage.events.notifications import (
    Channel,
    Notice,
    NotificationDeferred,
    NotificationQueued,
    NotificationSettled,
)
from storage.projection import StatementProjection, Statements


@dataclass(frozen=True)
class Notification:
    position: int
    id: str
    patient_id: str
    alert_id: str
    account_id: str
    notice: Notice
    channel: Channel
    subscription_id: str
    queued_at: float
    failures: int
    due_at: float

    @property
    def lane(self) -> tuple[str, str]:
        """One mailbox or browser. Its messages are sent one at a time."""
        return self.account_id, self.subscription_id


_STATEMENTS: Statements = {
    NotificationQueued: (
        "INSERT INTO outbox VALUES (:position, :notification_id, :patient_id, :alert_id, "
        ":account_id, :notice, :channel, :subscription_id, :at, 0, 0)",
    ),
    NotificationDeferred: (
        "UPDATE outbox SET failures = failures + 1, due_at = :retry_at WHERE id = :notification_id",
    ),
    NotificationSettled: ("DELETE FROM outbox WHERE id = :notification_id",),
}


class Outbox(StatementProjection):
    tables: ClassVar = {
        "outbox": """position INTEGER PRIMARY KEY, id TEXT UNIQUE, patient_id TEXT, alert_id TEXT,
            account_id TEXT, notice TEXT, channel TEXT, subscription_id TEXT, queued_at REAL,
            failures INTEGER, due_at REAL"""
    }
    statements = _STATEMENTS


def due_notifications(db: Database, now: float) -> list[Notification]:
    """The next message of each lane. An all-clear never overtakes the alert that it ends."""
    rows = db.execute(
        """SELECT * FROM outbox WHERE position IN (
            SELECT min(position) FROM outbox WHERE due_at <= ? AND position IN (
                SELECT min(position) FROM outbox GROUP BY account_id, subscription_id, alert_id)
            GROUP BY account_id, subscription_id)
        ORDER BY failures, position""",
        [now],
    )
    return [Notification(*row) for row in rows]


def undelivered_alerts(db: Database) -> int:
    """How many alerts have a message that still waits."""
    return int(db.execute("SELECT count(DISTINCT alert_id) FROM outbox").fetchone()[0])
