"""How long each patient has gone without a test, and how long they may."""

from typing import NamedTuple

from pydantic import BaseModel, ConfigDict, Field
from sqlite_utils import Database

from scoring.alerts.conditions import DEFAULT_SILENCE_DAYS
from storage.events.alerts import SilenceLimitSet
from storage.log import EventLog


class AlertSettings(BaseModel):
    """`silence_days` without a test or screening raise an alert; null turns that alert off."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    silence_days: int | None = Field(DEFAULT_SILENCE_DAYS, ge=1, le=365)


class Activity(NamedTuple):
    """`active_at` is the latest test or screening, or else the enrolment."""

    patient_id: str
    active_at: float
    after_days: int | None


_ACTIVITY = f"""
    SELECT patient_id, max(
        enrolled_at,
        coalesce((SELECT started_at FROM recordings WHERE patient_id = patients.patient_id
            AND purpose = 'test' AND settled_frames >= 0 AND started_at <= :now
            AND (frames > 0 OR failure IS NULL) ORDER BY started_at DESC LIMIT 1), 0),
        coalesce((SELECT at FROM screenings WHERE patient_id = patients.patient_id
            ORDER BY position DESC LIMIT 1), 0)),
        iif(silence_limits.rowid IS NULL, {DEFAULT_SILENCE_DAYS}, after_days)
    FROM patients LEFT JOIN silence_limits USING (patient_id)"""


def activities(db: Database, now: float, patient_id: str | None = None) -> list[Activity]:
    """Of one patient, or of everybody. A test counts even if its score was withheld."""
    query = _ACTIVITY if patient_id is None else f"{_ACTIVITY} WHERE patient_id = :patient_id"
    return [Activity(*row) for row in db.execute(query, {"now": now, "patient_id": patient_id})]


def alert_settings(db: Database, patient_id: str) -> AlertSettings:
    rows = db.execute("SELECT after_days FROM silence_limits WHERE patient_id = ?", [patient_id])
    return next((AlertSettings(silence_days=days) for (days,) in rows.fetchall()), AlertSettings())


def set_alert_settings(log: EventLog, patient_id: str, settings: AlertSettings) -> None:
    if settings != alert_settings(log.db, patient_id):
        log.append([SilenceLimitSet(patient_id=patient_id, after_days=settings.silence_days)])
