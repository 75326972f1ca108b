"""Enrolling, correcting and erasing a patient, and who has looked at their record."""

import asyncio
from datetime import date
from functools import partial

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api import enrolment
from mobile_api.access.rules import Permit
from mobile_api.web.call import Call
from mobile_api.web.cookies import DEVICE_COOKIE, SESSION_COOKIE
from mobile_api.web.errors import blaming, not_found
from mobile_api.web.fields import Date, Name, OptionalEmail, Page
from scoring.clinical.form import Form
from storage.events.people import Grant, PatientCorrected, Sex
from storage.log import EventLog
from storage.projections import people
from storage.projections.access import AccessRow, accesses_to, has_joined
from storage.screening import restage


class PatientDetails(Form):
    name: Name
    birth_date: Date
    sex: Sex | None = Field(None, description="The cut-offs of grip and muscle mass need it.")
    email: OptionalEmail = None

    def check_age(self, now: float) -> None:
        with blaming("birth_date"):
            enrolment.check_birth_date(self.birth_date, now)


class Patient(BaseModel):
    id: str
    name: str
    birth_date: date | None
    age_years: int | None
    sex: Sex | None
    email: str | None = Field(description="Not shown to caregivers.")
    simulated: bool
    joined: bool = Field(description="Whether they have ever signed in.")
    grants: tuple[Grant, ...] = Field(description="What the caller may see.")


def whole_years(birth_date: date | None, now: float) -> int | None:
    """The age as people count it, which goes up on the birthday itself."""
    if birth_date is None:
        return None
    today = people.date_at(now)
    before_birthday = (today.month, today.day) < (birth_date.month, birth_date.day)
    return today.year - birth_date.year - before_birthday


def shown_patient(db: Database, permit: Permit, now: float) -> Patient:
    patient, link = permit.patient, permit.link
    hidden = {"email": None} if link and link.role == "caregiver" else {}
    return Patient(
        **vars(patient) | hidden,
        age_years=whole_years(patient.birth_date, now),
        joined=has_joined(db, patient.id),
        grants=permit.grants,
    )


def _reread(db: Database, patient_id: str, now: float) -> Patient:
    if patient := people.get_patient(db, patient_id):
        return shown_patient(db, Permit(patient, None), now)
    raise not_found("patient")


async def enrol_patient(call: Call, body: PatientDetails) -> Patient:
    """Enrol a patient in your care."""
    body.check_age(call.store.clock())
    enrol = partial(enrolment.enrol_patient, **dict(body), clinician_id=call.caller.account.id)
    return await call.store.query(_reread, await call.store.transact(enrol), call.store.clock())


async def get_patient(call: Call) -> Patient:
    """A patient's name and particulars."""
    return await call.store.query(shown_patient, call.permit, call.store.clock())


async def correct_patient(call: Call, body: PatientDetails) -> Patient:
    """Replace a patient's particulars. Results stay as they are; the stage follows the sex."""
    body.check_age(call.store.clock())

    def correct(log: EventLog) -> None:
        log.append([PatientCorrected(patient_id=call.patient_id, **dict(body))])
        if body.sex != call.permit.patient.sex:
            restage(log, call.patient_id, body.sex)

    await call.store.transact(correct)
    return await call.store.query(_reread, call.patient_id, call.store.clock())


async def erase_patient(call: Call) -> None:
    """Erase yourself for good: every event about you leaves the log and the database's files."""
    await asyncio.shield(call.store.erase(call.patient_id))
    call.cookies.update({SESSION_COOKIE: None, DEVICE_COOKIE: None})


async def list_accesses(call: Call, query: Page) -> list[AccessRow]:
    """Who used your record, newest first. An entry stands for one person, part and hour."""
    return await call.store.query(accesses_to, call.patient_id, query.limit, query.offset)
