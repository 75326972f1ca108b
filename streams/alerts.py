"""What the `alerts` agent does with each event, and as time passes."""

import logging
from collections.abc import Callable

from scoring.alerts.conditions import CONFIRMING_WINDOWS, HIGH_FATIGUE, high_live_fatigue
from storage.alerts import watches
from storage.alerts.episodes import end_snooze, escalate
from storage.events.alerts import SilenceLimitSet
from storage.events.base import Event, Logged
from storage.events.probes import ProbePaired, ProbeRevoked, ProbeStatusChanged, ProbeUnpaired
from storage.events.recordings import FeaturesComputed, RecordingScored
from storage.events.screening import PatientRestaged, ScreeningRecorded
from storage.log import EventLog
from storage.projections.alerts import expired_snoozes, open_alerts, overdue_alerts
from storage.projections.probes import get_probe
from storage.schema import is_unavailable
from streams.set_aside import SET_ASIDE, kind_and_place

logger = logging.getLogger(__name__)

ALERT_INPUTS: tuple[type[Event], ...] = (
    FeaturesComputed,
    RecordingScored,
    ScreeningRecorded,
    PatientRestaged,
    SilenceLimitSet,
    ProbeStatusChanged,
    ProbePaired,
    ProbeUnpaired,
    ProbeRevoked,
)


def is_calm_window(event: Event) -> bool:
    """Whether `event` is a rolling window that calls for no decision, as nearly all are."""
    return isinstance(event, FeaturesComputed) and (event.fatigue or 0) < HIGH_FATIGUE


def decide_alerts(log: EventLog, batch: list[Logged]) -> None:
    """Append the alerts and all-clears that `batch` calls for. A repeat appends nothing."""
    for logged in batch:
        match event := logged.event:
            case FeaturesComputed() if not is_calm_window(event):
                _on_high_window(log, event, logged.position)
            case RecordingScored(rescored_with=""):
                _on_score(log, event)
            case ScreeningRecorded() | PatientRestaged():
                watches.watch_stage(log, event.patient_id)
                watches.watch_silence(log, event.patient_id)
            case SilenceLimitSet():
                watches.watch_silence(log, event.patient_id)
            case ProbePaired() | ProbeUnpaired():
                watches.watch_batteries(log, event.patient_id)
            case ProbeStatusChanged() | ProbeRevoked():
                if (probe := get_probe(log.db, event.probe_id)) and probe.patient_id:
                    watches.watch_batteries(log, probe.patient_id)


def review_alerts(log: EventLog) -> None:
    """Do what the passing of time calls for. A step that raises holds up no other."""
    _apart(log, watches.watch_silence)
    _apart(log, watches.watch_rest)
    for snooze in expired_snoozes(log.db, log.clock()):
        _apart(log, end_snooze, snooze)
    for alert in overdue_alerts(log.db, log.clock()):
        _apart(log, escalate, alert)


def note_failed_review(error: Exception) -> None:
    SET_ASIDE.labels("review").inc()
    logger.error("The review of alerts failed, and will try again: %s", kind_and_place(error))


def _apart(log: EventLog, step: Callable[..., object], *arguments: object) -> None:
    try:
        with log.transaction():
            step(log, *arguments)
    except Exception as error:
        if is_unavailable(error):
            raise
        note_failed_review(error)


def _on_score(log: EventLog, event: RecordingScored) -> None:
    scores = event.result.scores
    if scores.mfa:
        watches.watch_decline(log, event.patient_id)
    if scores.fatigue:
        watches.watch_fatigue(log, event.recording_id, scores.fatigue.score)
    watches.watch_contact(log, event.patient_id)
    watches.watch_silence(log, event.patient_id)


def _on_high_window(log: EventLog, event: FeaturesComputed, position: int) -> None:
    if open_alerts(log.db, "fatigue", event.patient_id):
        return
    rows = log.db.execute(
        "SELECT fatigue FROM rolling_features WHERE recording_id = ? AND probe_id = ? "
        "AND position <= ? ORDER BY position DESC LIMIT ?",
        [event.recording_id, event.probe_id, position, CONFIRMING_WINDOWS],
    )
    latest = [fatigue for (fatigue,) in rows]
    if high_live_fatigue(latest):
        watches.watch_fatigue(log, event.recording_id, max(latest))
