"""Scoring a screening form and logging it, and staging a patient anew."""

from scoring.clinical.answers import Answers, score_answers
from scoring.clinical.form import Outcome
from scoring.clinical.staging import stage_of
from storage.events.base import new_id
from storage.events.screening import PatientRestaged, ScreeningRecorded
from storage.log import EventLog
from storage.projections.screenings import Screening, screenings_of, staging_of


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
    event = ScreeningRecorded(
        patient_id=patient_id,
        screening_id=new_id(),
        entered_by=entered_by,
        answers=answers,
        outcome=outcome,
        staging=stage_of([*_outcomes(log, patient_id), (now, outcome)], sex, now),
    )
    log.append([event], at=now)
    return Screening(id=event.screening_id, at=now, **dict(event))


def restage(log: EventLog, patient_id: str, sex: str | None) -> None:
    """Judge the patient's forms by the cut-offs of `sex`, and log the stage if anything differs."""
    if outcomes := _outcomes(log, patient_id):
        staging = stage_of(outcomes, sex, log.clock())
        if staging != staging_of(log.db, patient_id):
            log.append([PatientRestaged(patient_id=patient_id, staging=staging)])


def _outcomes(log: EventLog, patient_id: str) -> list[tuple[float, Outcome]]:
    return [(one.at, one.outcome) for one in reversed(screenings_of(log.db, patient_id))]
