"""Who looks after a patient, and on what terms."""

from functools import partial
from typing import Literal

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api import enrolment
from mobile_api.routes.invitations import Invitation, issue
from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal, bad_field, not_found
from mobile_api.web.fields import Email, Name, OptionalEmail
from scoring.clinical.form import Form
from storage.events.people import GRANTS, CareLinked, Grant
from storage.log import EventLog
from storage.projections.access import has_joined
from storage.projections.people import CareLink, care_link, care_team, clinician_with_email

MAX_CAREGIVERS = 20


class Member(BaseModel):
    account_id: str
    role: Literal["caregiver", "clinician"]
    name: str
    email: str | None
    grants: tuple[Grant, ...]
    rank: int = Field(description="Their place, from 1, in the order in which alerts escalate.")
    joined: bool


class NewCaregiver(Form):
    name: Name
    email: OptionalEmail = None
    grants: list[Grant] = Field(max_length=len(GRANTS))


class CaregiverTerms(NewCaregiver):
    rank: int | None = Field(None, ge=1, le=1000, description="Move them to this place.")


class InvitedCaregiver(BaseModel):
    member: Member
    invitation: Invitation


class Colleague(Form):
    email: Email


def _members(db: Database, patient_id: str) -> list[Member]:
    return [
        Member(**vars(link) | {"rank": rank}, joined=has_joined(db, link.account_id))
        for rank, link in enumerate(care_team(db, patient_id), 1)
    ]


def _member(db: Database, patient_id: str, account_id: str) -> Member:
    for member in _members(db, patient_id):
        if member.account_id == account_id:
            return member
    raise not_found("member of the care team")


def _caregivers(db: Database, patient_id: str) -> list[CareLink]:
    return [link for link in care_team(db, patient_id) if link.role == "caregiver"]


def _caregiver(db: Database, patient_id: str, account_id: str) -> CareLink:
    link = care_link(db, patient_id, account_id)
    if link is None or link.role != "caregiver":
        raise not_found("caregiver")
    return link


async def list_care_team(call: Call) -> list[Member]:
    """The patient's caregivers and then clinicians, in the order in which alerts escalate."""
    return await call.store.query(_members, call.patient_id)


async def add_caregiver(call: Call, body: NewCaregiver) -> InvitedCaregiver:
    """Add a caregiver, and get the link to send them."""

    def add(log: EventLog) -> Member:
        if len(_caregivers(log.db, call.patient_id)) >= MAX_CAREGIVERS:
            raise Refusal(409, f"You have {MAX_CAREGIVERS} caregivers. Remove one first.")
        account_id = enrolment.add_caregiver(log, call.patient_id, **dict(body))
        return _member(log.db, call.patient_id, account_id)

    member = await call.store.transact(add)
    invitation = await issue(call, member.account_id, to_care_for=call.patient_id)
    return InvitedCaregiver(member=member, invitation=invitation)


async def invite_caregiver(call: Call, account_id: str) -> Invitation:
    """Get a new link for a caregiver.

    Whoever opens it takes this caregiver's place, perhaps under a new `account_id`.
    """
    await call.store.query(_caregiver, call.patient_id, account_id)
    return await issue(call, account_id, to_care_for=call.patient_id)


async def change_caregiver(call: Call, account_id: str, body: CaregiverTerms) -> Member:
    """Change what a caregiver may see, how they are reached, or how early they are alerted."""
    grants = tuple(grant for grant in GRANTS if grant in body.grants)
    terms = {"name": body.name, "email": body.email, "grants": grants}

    def change(log: EventLog) -> Member:
        link = _caregiver(log.db, call.patient_id, account_id)
        line = _caregivers(log.db, call.patient_id)
        if body.rank:
            line.remove(link)
            line.insert(body.rank - 1, link)
        log.append(
            CareLinked(**vars(one) | (terms if one == link else {}) | {"rank": rank})
            for rank, one in enumerate(line, 1)
            if one == link or one.rank != rank
        )
        return _member(log.db, call.patient_id, account_id)

    return await call.store.transact(change)


async def add_clinician(call: Call, body: Colleague) -> Member:
    """Share the care of a patient with a colleague."""

    def add(log: EventLog) -> Member:
        colleague = clinician_with_email(log.db, body.email)
        if colleague is None:
            raise bad_field("email", "No clinician here has this email.")
        enrolment.assign_clinician(log, call.patient_id, colleague.id)
        return _member(log.db, call.patient_id, colleague.id)

    return await call.store.transact(add)


async def remove_member(call: Call, account_id: str) -> None:
    """End somebody's access at once, open streams included.

    A patient removes caregivers, a caregiver only themself, and a clinician any clinician but
    the last.
    """
    caller = call.caller.account
    if caller.role == "caregiver" and account_id != caller.id:
        raise Refusal(403, "A caregiver can remove only themself.")
    await call.store.transact(partial(_remove, call=call, account_id=account_id))


def _remove(log: EventLog, call: Call, account_id: str) -> None:
    member = _member(log.db, call.patient_id, account_id)
    if (member.role == "clinician") != (call.caller.account.role == "clinician"):
        raise Refusal(403, f"A {call.caller.account.role} cannot remove a {member.role}.")
    roles = [link.role for link in care_team(log.db, call.patient_id)]
    if member.role == "clinician" and roles.count("clinician") == 1:
        raise Refusal(409, "This is the patient's only clinician. Add another first.")
    enrolment.end_care(log, call.patient_id, account_id)
