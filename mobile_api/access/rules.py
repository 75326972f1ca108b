"""The one access rule, for every route and stream.

A patient sees their own record, a caregiver what the patient granted, a clinician their patients.
"""

from dataclasses import dataclass
from typing import Literal

from sqlite_utils import Database

from mobile_api.access.sessions import Caller, identify
from mobile_api.web.errors import Refusal, not_found
from storage.events.people import GRANTS, Grant, Role
from storage.projections.people import Account, CareLink, Patient, care_link, get_patient

Part = Grant | Literal["overview", "details", "sign-in", "care-team", "probes", "export"]


@dataclass(frozen=True, eq=False)
class Rule:
    """Who may call a route. One with a `part` is about the patient in its path."""

    roles: tuple[Role, ...]
    part: Part | None = None

    @property
    def audience(self) -> str:
        if not self.roles:
            return "the operator" if self is OPERATOR else "anyone"
        if self.part is None:
            return ", ".join(f"any {role}" for role in self.roles)
        granted = f" who were granted {self.part}" if self.part in GRANTS else ""
        names = {
            "patient": "the patient",
            "caregiver": f"their caregivers{granted}",
            "clinician": "their clinicians",
        }
        return ", ".join(names[role] for role in self.roles)


PUBLIC = Rule(())
OPERATOR = Rule(())


@dataclass(frozen=True)
class Permit:
    """Leave to use a patient's record. `link` is None for the patient themself."""

    patient: Patient
    link: CareLink | None

    @property
    def grants(self) -> tuple[Grant, ...]:
        return self.link.grants if self.link else GRANTS

    @property
    def links(self) -> list[CareLink]:
        """What the audit notes: a patient's look at their own record is not."""
        return [self.link] if self.link else []


def admit(
    db: Database, rule: Rule, token: str | None, patient_id: str | None, now: float
) -> tuple[Caller, Permit | None]:
    """Who holds `token`, and their permit if the rule is about a patient; or else a `Refusal`."""
    caller = identify(db, token, now)
    if caller is None:
        raise Refusal(401, "You are not signed in.", headers={"WWW-Authenticate": "Bearer"})
    permit = _permit(db, caller.account, patient_id or "") if rule.part else None
    if caller.account.role not in rule.roles:
        raise Refusal(403, f"This is not open to a {caller.account.role}.")
    if permit and rule.part in GRANTS and rule.part not in permit.grants:
        raise Refusal(403, "This has not been shared with you.")
    return caller, permit


def _permit(db: Database, account: Account, patient_id: str) -> Permit:
    """A stranger cannot tell a patient who exists from one who does not."""
    patient, link = get_patient(db, patient_id), care_link(db, patient_id, account.id)
    if patient is None or (link is None and account.patient_id != patient_id):
        raise not_found("patient")
    return Permit(patient, link)
