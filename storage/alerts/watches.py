"""For each kind of alert: look at a patient as they are now, and open or end an episode.

A watch reads the projections rather than the event that prompted it. So an event that comes late,
twice or out of order finds nothing new, and raises nothing.
"""

from scoring.alerts import conditions
from scoring.alerts.kinds import DAY_S
from scoring.clinical.staging import STAGES
from storage.alerts.episodes import Finding, end_alert, raise_alert
from storage.alerts.silence import activities
from storage.alerts.trend import series_of, summarise
from storage.events.screening import PatientRestaged
from storage.log import EventLog
from storage.projections.alerts import AlertRow, latest_alert, open_alerts
from storage.projections.probes import probes_of
from storage.projections.recordings import get_recording
from storage.projections.scores import scores_of_patient, whole_result
from storage.projections.screenings import stagings_of

SCREENINGS_LOOKED_AT = 20
TESTS_LOOKED_AT = 20


def _is_news(started_at: float, last: AlertRow | None) -> bool:
    """Whether a test began after the last episode ended. Earlier ones have had their alert."""
    return last is None or (last.ended_at is not None and started_at >= last.ended_at)


def watch_decline(log: EventLog, patient_id: str) -> None:
    every = series_of(log.db, patient_id)
    if not every:
        return
    name, points, assessment = every[0]
    last = latest_alert(log.db, patient_id, "decline")
    if last and last.ended_at is None:
        # Only the series that raised the alert can clear it, unless a rescoring has replaced it.
        own = next((one.assessment for one in every if one.name == last.subject), assessment)
        if own.status == "steady" and own.baseline and points[-1].at > last.raised_at:
            end_alert(log, last, "all-clear")
            return
        baseline = assessment.baseline
        if not (assessment.status == "declined" and baseline and baseline.since > last.raised_at):
            return
        end_alert(log, last, "lapsed")  # a further decline, from a baseline made since
    elif assessment.status != "declined" or not _is_news(points[-1].at, last):
        return
    cause = points[-1].recording_id
    raise_alert(log, Finding(patient_id, "decline", cause, summarise(assessment), name, cause))


def watch_stage(log: EventLog, patient_id: str) -> None:
    staged = stagings_of(log.db, patient_id, SCREENINGS_LOOKED_AT)
    if not staged:
        return
    position, latest = staged[0]
    staging, corrected = latest.staging, isinstance(latest, PatientRestaged)
    alert = next(iter(open_alerts(log.db, "stage", patient_id)), None)
    alerted = next((stage for stage in STAGES if alert and stage == alert.subject), None)
    if corrected and alert and STAGES.index(staging.stage) < STAGES.index(alerted or "none"):
        end_alert(log, alert, "lapsed")  # It rested on the wrong cut-offs; nobody has recovered.
        alert = alerted = None
    worse = conditions.worse_stage([event.staging for _, event in staged], alerted)
    if alert and worse is not None:
        end_alert(log, alert, "lapsed" if worse else "all-clear")
    if worse:
        cause = str(position) if isinstance(latest, PatientRestaged) else latest.screening_id
        detail = f"{staging.label}. {staging.reasons[0]}"
        raise_alert(log, Finding(patient_id, "stage", cause, detail, staging.stage))


def watch_fatigue(log: EventLog, recording_id: str, score: float) -> None:
    """Judge a test's final score, or a running score that has stayed high."""
    recording = get_recording(log.db, recording_id)
    if recording is None or recording.purpose != "test":
        return
    if log.clock() - recording.started_at > conditions.RESTED_AFTER_S:
        return
    last = latest_alert(log.db, recording.patient_id, "fatigue")
    high = conditions.high_fatigue(score)
    if high and _is_news(recording.started_at, last):
        detail = f"Fatigue reached {score:.0f} of 100."
        finding = Finding(recording.patient_id, "fatigue", recording_id, detail, "", recording_id)
        raise_alert(log, finding)
    elif high is False and last and recording.started_at > last.raised_at:
        end_alert(log, last, "all-clear")


def watch_rest(log: EventLog) -> None:
    """Tired muscles recover, so an episode of fatigue lapses once no test has renewed it."""
    rested_since = log.clock() - conditions.RESTED_AFTER_S
    for alert in open_alerts(log.db, "fatigue"):
        if alert.raised_at < rested_since and not any(
            at >= rested_since and conditions.high_fatigue(score.fatigue or 0)
            for at, score in scores_of_patient(log.db, alert.patient_id, TESTS_LOOKED_AT)
        ):
            end_alert(log, alert, "lapsed")


def watch_contact(log: EventLog, patient_id: str) -> None:
    """Only for somebody with a probe: a file that a clinician uploads is not theirs to mend."""
    for at, score in scores_of_patient(log.db, patient_id, 1):
        qualities = [channel.quality for channel in whole_result(log.db, score).channels]
        poor = conditions.poor_contact(qualities)
        last = latest_alert(log.db, patient_id, "contact")
        fresh = log.clock() - at < DAY_S
        if poor and fresh and _is_news(at, last) and probes_of(log.db, patient_id):
            faulty = len(qualities) - qualities.count("good")
            detail = f"Channels with a poor signal in the last test: {faulty} of {len(qualities)}."
            cause = score.recording_id
            raise_alert(log, Finding(patient_id, "contact", cause, detail, "", cause))
        elif poor is False and last:
            end_alert(log, last, "all-clear")


def watch_batteries(log: EventLog, patient_id: str) -> None:
    alerts = {alert.subject: alert for alert in open_alerts(log.db, "battery", patient_id)}
    for probe in probes_of(log.db, patient_id):
        if probe.revoked:
            continue
        alert = alerts.pop(probe.id, None)
        low = None if probe.battery_pct is None else conditions.low_battery(probe.battery_pct)
        if low and not alert:
            cause = f"{probe.id}:{probe.pairing}:{probe.status_at}"
            detail = f"The battery of {probe.label or 'the sensor'} fell to {probe.battery_pct} %."
            raise_alert(log, Finding(patient_id, "battery", cause, detail, probe.id))
        elif low is False and alert:
            end_alert(log, alert, "all-clear")
    for alert in alerts.values():  # of probes that are no longer theirs
        end_alert(log, alert, "lapsed")


def watch_silence(log: EventLog, patient_id: str | None = None) -> None:
    """Of one patient, or of everybody."""
    now = log.clock()
    alerts = {alert.patient_id: alert for alert in open_alerts(log.db, "silence", patient_id)}
    for one in activities(log.db, now, patient_id):
        silent = conditions.is_silent(now - one.active_at, one.after_days)
        alert = alerts.get(one.patient_id)
        if silent and not alert:
            last = latest_alert(log.db, one.patient_id, "silence")
            detail = f"There has been no test for over {one.after_days} days."
            raise_alert(log, Finding(one.patient_id, "silence", last.id if last else "", detail))
        elif alert and not silent:
            end_alert(log, alert, "all-clear" if one.active_at >= alert.raised_at else "lapsed")
