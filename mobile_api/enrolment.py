"""Enrolling and inviting people, with or without HTTP.

Each function takes an `EventLog`. Beside a running `Store`, call it inside `store.transact`.
"""

from collections.abc import Collection
from datetime import date

from mobile_api.access.tokens import new_token, token_hash
from scoring.errors import InputError
from storage.events.access import InvitationIssued
from storage.events.base import new_id
from storage.events.people import (
    GRANTS,
    CaregiverRegistered,
    CareLinked,
    CareUnlinked,
    ClinicianRegistered,
    Grant,
    PatientEnrolled,
    Sex,
)
from storage.log import EventLog
from storage.projections.people import (
    age_years,
    care_link,
    care_team,
    clinician_with_email,
    get_account,
)

INVITATION_S = 7 * 24 * 3600.0
OLDEST_YEARS = 125


def register_clinician(log: EventLog, name: str, email: str) -> str:
    """Create a clinician's account, with no password yet, and return its id."""
    account_id, email = new_id(), email.strip().lower()
    with log.transaction():
        if clinician_with_email(log.db, email):
            raise InputError(f"A clinician with the email {email} exists already.")
        log.append([ClinicianRegistered(account_id=account_id, name=name, email=email)])
    return account_id


def enrol_patient(
    log: EventLog,
    name: str,
    birth_date: date | None,
    *,
    sex: Sex | None = None,
    email: str | None = None,
    clinician_id: str | None = None,
    simulated: bool = False,
) -> str:
    """Enrol a patient, and return the id of both the patient and their account."""
    if birth_date:
        check_birth_date(birth_date, log.clock())
    enrolled = PatientEnrolled(
        patient_id=new_id(),
        name=name,
        birth_date=birth_date,
        sex=sex,
        email=email,
        simulated=simulated,
    )
    with log.transaction():
        log.append([enrolled])
        if clinician_id:
            assign_clinician(log, enrolled.patient_id, clinician_id)
    return enrolled.patient_id


def check_birth_date(birth_date: date, now: float) -> None:
    if not 0 < age_years(birth_date, now) <= OLDEST_YEARS:
        raise InputError(
            f"The date of birth is {birth_date}, but must lie within the last {OLDEST_YEARS} years."
        )


def assign_clinician(log: EventLog, patient_id: str, account_id: str) -> None:
    with log.transaction():
        if care_link(log.db, patient_id, account_id) is None:
            rank = _next_rank(log, patient_id)
            link = CareLinked(
                patient_id=patient_id, account_id=account_id, role="clinician", rank=rank
            )
            log.append([link])


def add_caregiver(
    log: EventLog,
    patient_id: str,
    name: str,
    *,
    email: str | None = None,
    grants: Collection[Grant] = GRANTS,
    account_id: str | None = None,
) -> str:
    """Add a caregiver, last in the order of escalation, and return their account's id.

    Give the `account_id` of one who looks after somebody already.
    """
    account_id = account_id or new_id()
    with log.transaction():
        link = CareLinked(
            patient_id=patient_id,
            account_id=account_id,
            role="caregiver",
            grants=tuple(grant for grant in GRANTS if grant in grants),
            rank=_next_rank(log, patient_id),
            name=name,
            email=email,
        )
        log.append([CaregiverRegistered(account_id=account_id), link])
    return account_id


def end_care(log: EventLog, patient_id: str, account_id: str) -> None:
    log.append([CareUnlinked(patient_id=patient_id, account_id=account_id)])


def _next_rank(log: EventLog, patient_id: str) -> int:
    return 1 + max((link.rank for link in care_team(log.db, patient_id)), default=0)


def invite(log: EventLog, account_id: str, *, to_care_for: str | None = None) -> str:
    """Return a token that signs in to an account once. The account's earlier one stops working.

    With `to_care_for`, the token hands over only the caregiver's link to that patient. A patient
    can thus invite a caregiver again without gaining a way into that caregiver's other people.
    """
    token = new_token()
    with log.transaction():
        account = get_account(log.db, account_id)
        if account is None:
            raise InputError(f"There is no account {account_id}.")
        if to_care_for and care_link(log.db, to_care_for, account_id) is None:
            raise InputError("This caregiver no longer looks after the patient.")
        issued = InvitationIssued(
            patient_id=to_care_for or account.patient_id,
            token_hash=token_hash(token),
            account_id=account_id,
            expires_at=log.clock() + INVITATION_S,
        )
        log.append([issued])
    return token


def join_link(public_url: str, token: str) -> str:
    """The token rides in the fragment, which reaches no server, log or mail preview."""
    return f"{public_url.rstrip('/')}/#/join/{token}"
