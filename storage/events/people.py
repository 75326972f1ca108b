"""Patients, and the clinicians and caregivers who look after them."""

from datetime import date
from typing import Literal, get_args

from storage.events.base import Event

Role = Literal["patient", "caregiver", "clinician"]
Sex = Literal["female", "male"]
Grant = Literal["results", "screening", "alerts", "live"]
GRANTS: tuple[Grant, ...] = get_args(Grant)


class PatientEnrolled(Event):
    """The patient's id is also the id of their account."""

    patient_id: str
    name: str
    birth_date: date | None
    sex: Sex | None = None
    email: str | None = None
    simulated: bool = False

    def key(self) -> str:
        return self.patient_id


class PatientCorrected(Event):
    patient_id: str
    name: str
    birth_date: date | None
    sex: Sex | None
    email: str | None


class ClinicianRegistered(Event):
    account_id: str
    name: str
    email: str

    def key(self) -> str:
        return self.account_id


class CaregiverRegistered(Event):
    """A caregiver's name and email are kept on each care link, so they go with that patient."""

    account_id: str

    def key(self) -> str:
        return self.account_id


class AccountClosed(Event):
    """A clinician has left."""

    account_id: str


class CareLinked(Event):
    """An account looks after a patient on these terms, which replace any earlier ones.

    Among links of one role, an alert reaches the lowest `rank` first. `name` and `email` are a
    caregiver's; a clinician's are on their account.
    """

    patient_id: str
    account_id: str
    role: Literal["caregiver", "clinician"]
    grants: tuple[Grant, ...] = GRANTS
    rank: int = 0
    name: str | None = None
    email: str | None = None


class CareUnlinked(Event):
    patient_id: str
    account_id: str
