"""Each alert, who was told of it, the snoozes, and each patient's alert settings."""

from dataclasses import dataclass, fields
from typing import ClassVar

from sqlite_utils import Database

from scoring.alerts.kinds import Kind
from storage.events.alerts import (
    AlertAcknowledged,
    AlertAddressed,
    AlertEnded,
    AlertRaised,
    AlertsSnoozed,
    BaselineRestarted,
    Ending,
    EscalationStopped,
    SilenceLimitSet,
    SnoozeEnded,
)
from storage.projection import StatementProjection, Statements


@dataclass(frozen=True)
class AlertRow:
    """`acknowledged_*` is the care team's answer, and `seen_at` the patient's own."""

    id: str
    patient_id: str
    kind: Kind
    subject: str
    detail: str
    recording_id: str | None
    raised_at: float
    escalate_at: float | None
    acknowledged_at: float | None
    acknowledged_by: str | None
    seen_at: float | None
    ended_at: float | None
    ending: Ending | None

    def answered_at(self, account_id: str) -> float | None:
        return self.seen_at if account_id == self.patient_id else self.acknowledged_at


@dataclass(frozen=True)
class Snooze:
    patient_id: str
    account_id: str
    kind: Kind
    until: float


_COLUMNS = [field.name for field in fields(AlertRow)]
_THIS_SNOOZE = "patient_id = :patient_id AND account_id = :account_id AND kind = :kind"
_STATEMENTS: Statements = {
    AlertRaised: (
        "INSERT INTO alerts (id, patient_id, kind, subject, detail, recording_id, raised_at) "
        "VALUES (:alert_id, :patient_id, :kind, :subject, :detail, :recording_id, :at)",
    ),
    AlertAddressed: (
        "INSERT OR IGNORE INTO alert_addressees VALUES (:alert_id, :account_id, :patient_id)",
        "UPDATE alerts SET escalate_at = coalesce(:escalate_at, escalate_at) WHERE id = :alert_id",
    ),
    EscalationStopped: ("UPDATE alerts SET escalate_at = NULL WHERE id = :alert_id",),
    AlertAcknowledged: (
        "UPDATE alerts SET seen_at = :at WHERE id = :alert_id AND patient_id = :account_id",
        "UPDATE alerts SET acknowledged_at = :at, acknowledged_by = :account_id, "
        "escalate_at = NULL "
        "WHERE id = :alert_id AND patient_id != :account_id AND acknowledged_at IS NULL",
    ),
    AlertEnded: (
        "UPDATE alerts SET ended_at = :at, ending = :ending, escalate_at = NULL "
        "WHERE id = :alert_id",
    ),
    AlertsSnoozed: ("REPLACE INTO snoozes VALUES (:patient_id, :account_id, :kind, :until)",),
    SnoozeEnded: (f"DELETE FROM snoozes WHERE {_THIS_SNOOZE}",),
    SilenceLimitSet: ("REPLACE INTO silence_limits VALUES (:patient_id, :after_days)",),
    BaselineRestarted: ("REPLACE INTO baseline_starts VALUES (:patient_id, :at)",),
}


class Alerts(StatementProjection):
    tables: ClassVar = {
        "alerts": f"id TEXT PRIMARY KEY, patient_id TEXT, kind TEXT, {', '.join(_COLUMNS[3:])}",
        "alert_addressees": """alert_id TEXT, account_id TEXT, patient_id TEXT,
            PRIMARY KEY (alert_id, account_id)""",
        "snoozes": """patient_id TEXT, account_id TEXT, kind TEXT, until REAL,
            PRIMARY KEY (patient_id, account_id, kind)""",
        "silence_limits": "patient_id TEXT PRIMARY KEY, after_days INTEGER",
        "baseline_starts": "patient_id TEXT PRIMARY KEY, at REAL",
    }
    indexes = (
        "alerts (patient_id, kind, raised_at)",
        "alerts (kind, patient_id) WHERE ended_at IS NULL",
        "alerts (escalate_at) WHERE escalate_at IS NOT NULL",
    )
    statements = _STATEMENTS


def select_alerts(db: Database, where: str, *values: object) -> list[AlertRow]:
    rows = db.execute(f"SELECT {', '.join(_COLUMNS)} FROM alerts WHERE {where}", values)
    return [AlertRow(*row) for row in rows]


def get_alert(db: Database, alert_id: str) -> AlertRow | None:
    return next(iter(select_alerts(db, "id = ?", alert_id)), None)


def alerts_of(db: Database, patient_id: str) -> list[AlertRow]:
    """All of a patient's alerts, oldest first."""
    return select_alerts(db, "patient_id = ? ORDER BY raised_at, rowid", patient_id)


def latest_alert(db: Database, patient_id: str, kind: Kind) -> AlertRow | None:
    """The newest alert of a kind, ended or not."""
    where = "patient_id = ? AND kind = ? ORDER BY raised_at DESC, rowid DESC LIMIT 1"
    return next(iter(select_alerts(db, where, patient_id, kind)), None)


def open_alerts(db: Database, kind: Kind, patient_id: str | None = None) -> list[AlertRow]:
    """The open alerts of a kind: of one patient, or of everybody."""
    if patient_id is None:
        return select_alerts(db, "ended_at IS NULL AND kind = ?", kind)
    return select_alerts(db, "ended_at IS NULL AND kind = ? AND patient_id = ?", kind, patient_id)


def overdue_alerts(db: Database, now: float) -> list[AlertRow]:
    """Alerts that have gone unanswered for too long, and that nobody who was told has snoozed."""
    return select_alerts(
        db,
        """escalate_at <= ?1 AND NOT EXISTS (
            SELECT 1 FROM snoozes JOIN alert_addressees AS told USING (patient_id, account_id)
            JOIN care_links USING (patient_id, account_id)
            WHERE snoozes.patient_id = alerts.patient_id AND snoozes.kind = alerts.kind
            AND told.alert_id = alerts.id AND until > ?1 AND instr(grants, 'alerts'))""",
        now,
    )


def addressees_of(db: Database, alert_id: str) -> list[str]:
    """The accounts that were told of an alert, in turn."""
    rows = db.execute(
        "SELECT account_id FROM alert_addressees WHERE alert_id = ? ORDER BY rowid", [alert_id]
    )
    return [account_id for (account_id,) in rows]


def snoozing(db: Database, patient_id: str, kind: Kind, now: float) -> dict[str, float]:
    """Until when each account has snoozed a kind of alert about a patient."""
    rows = db.execute(
        "SELECT account_id, until FROM snoozes WHERE patient_id = ? AND kind = ? AND until > ?",
        [patient_id, kind, now],
    )
    return dict(rows.fetchall())


def expired_snoozes(db: Database, now: float) -> list[Snooze]:
    return [Snooze(*row) for row in db.execute("SELECT * FROM snoozes WHERE until <= ?", [now])]


def baseline_start(db: Database, patient_id: str) -> float | None:
    row = db.execute("SELECT at FROM baseline_starts WHERE patient_id = ?", [patient_id]).fetchone()
    return float(row[0]) if row else None
