"""Scores a logged recording again, with today's method or another model."""

from collections.abc import Sequence

from scoring.mfa import MfaModel
from storage.assembly import assemble
from storage.events.recordings import EventSetAside, RecordingScored
from storage.log import EventLog
from storage.projections.recordings import RecordingRow
from storage.projections.scores import get_result, scores_of_recording
from streams.final_score import ScoreJob, final_events, subject_of
from streams.set_aside import reported


def rescore_recording(log: EventLog, row: RecordingRow, models: Sequence[MfaModel] | None) -> bool:
    """Log a superseding score if it differs from the standing one, and tell whether it did."""
    assembly = assemble(log.db, row.id)
    job = ScoreJob(row.patient_id, row.id, row.frames, "test", row.started_at, assembly)
    subject = subject_of(log.db, row.patient_id, as_of=row.started_at)
    outcome = final_events(job, subject, models)[0]
    if isinstance(outcome, EventSetAside):
        log.append(reported([outcome]))
    if not isinstance(outcome, RecordingScored) or outcome.result == get_result(log.db, row.id):
        return False
    # The count keeps a return to an earlier model from being dropped as a repeat.
    result, count = outcome.result, len(scores_of_recording(log.db, row.id))
    label = f"{result.method} {result.scores.mfa.model if result.scores.mfa else '-'} #{count}"
    return bool(log.append([outcome.model_copy(update={"rescored_with": label})]))
