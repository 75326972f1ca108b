"""Scoring a screening form and logging it."""

from scoring.clinical.answers import Answers, score_answers
from scoring.clinical.staging import stage_of
from storage.events.base import new_id
from storage.events.screening import ScreeningRecorded
from storage.log import EventLog
from storage.projections.screenings import Screening, screenings_of


def record_screening(
    log: EventLog,
    patient_id: str,
    answers: Answers,
    *,
    entered_by: str,
    age_years: float | None,
    sex: str | None,
) -> Screening:
    """Score `answers`, stage the patient anew, and log both. `entered_by` is an account's id."""
    now = log.clock()
    outcome = score_answers(answers, age_years)
    earlier = [(one.at, one.outcome) for one in reversed(screenings_of(log.db, patient_id))]
    event = ScreeningRecorded(
        patient_id=patient_id,
        screening_id=new_id(),
        entered_by=entered_by,
        answers=answers,
        outcome=outcome,
        staging=stage_of([*earlier, (now, outcome)], sex, now),
    )
    log.append([event], at=now)
    return Screening(id=event.screening_id, at=now, **dict(event))
