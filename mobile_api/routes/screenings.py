"""Questionnaires, timed tests and clinical measures."""

from functools import partial

from pydantic import BaseModel
from sqlite_utils import Database

from mobile_api.web.call import Call
from mobile_api.web.errors import bad_field
from mobile_api.web.fields import Page
from scoring.clinical.answers import Answers
from scoring.clinical.measures import Measures
from scoring.clinical.staging import Staging
from storage.projections.screenings import Screening, screenings_of, staging_of
from storage.screening import record_screening


class Screenings(BaseModel):
    staging: Staging | None
    screenings: list[Screening]


async def list_screenings(call: Call, query: Page) -> Screenings:
    """The patient's EWGSOP2 stage with its reasons, and their screenings, newest first."""

    def read(db: Database) -> Screenings:
        newest = screenings_of(db, call.patient_id, query.offset + query.limit)
        staging = staging_of(db, call.patient_id)
        return Screenings(staging=staging, screenings=newest[query.offset :])

    return await call.store.query(read)


async def add_screening(call: Call, body: Answers) -> Screening:
    """Score a form, and stage the patient anew. Only a clinician enters `measures`."""
    patient, account = call.permit.patient, call.caller.account
    if isinstance(body, Measures) and account.role != "clinician":
        raise bad_field("kind", "Only a clinician can enter measures.", 403)
    record = partial(
        record_screening,
        patient_id=patient.id,
        answers=body,
        entered_by=account.id,
        age_years=patient.age_years(call.store.clock()),
        sex=patient.sex,
    )
    return await call.store.transact(record)
