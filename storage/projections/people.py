"""Patients, accounts, and who looks after whom."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any, ClassVar, Literal

from sqlite_utils import Database

from storage.events.base import Event
from storage.events.people import (
    AccountClosed,
    CaregiverRegistered,
    CareLinked,
    CareUnlinked,
    ClinicianRegistered,
    Grant,
    PatientCorrected,
    PatientEnrolled,
    Role,
    Sex,
)
from storage.projection import StatementProjection, Statements

DAYS_PER_YEAR = 365.2425


def date_at(at: float) -> date:
    """The date in UTC at a time in seconds since 1970."""
    return datetime.fromtimestamp(at, UTC).date()


def age_years(birth_date: date, at: float) -> float:
    """The age at a time in seconds since 1970."""
    return (date_at(at) - birth_date).days / DAYS_PER_YEAR


@dataclass(frozen=True)
class Patient:
    id: str
    name: str
    birth_date: date | None
    sex: Sex | None
    email: str | None
    simulated: bool
    enrolled_at: float

    def age_years(self, at: float) -> float | None:
        return age_years(self.birth_date, at) if self.birth_date else None


@dataclass(frozen=True)
class Account:
    """A caregiver's name and email are those of their newest care link, and empty with none."""

    id: str
    role: Role
    name: str
    email: str | None

    @property
    def patient_id(self) -> str | None:
        return self.id if self.role == "patient" else None


@dataclass(frozen=True)
class CareLink:
    """One who looks after a patient, with the name and email to use about that patient."""

    patient_id: str
    account_id: str
    role: Literal["caregiver", "clinician"]
    grants: tuple[Grant, ...]
    rank: int
    name: str
    email: str | None


_STATEMENTS: Statements = {
    PatientEnrolled: (
        "INSERT INTO patients "
        "VALUES (:patient_id, :name, :birth_date, :sex, :email, :simulated, :at)",
    ),
    PatientCorrected: (
        "UPDATE patients SET name = :name, birth_date = :birth_date, sex = :sex, email = :email "
        "WHERE patient_id = :patient_id",
    ),
    ClinicianRegistered: ("INSERT INTO carers VALUES (:account_id, 'clinician', :name, :email)",),
    CaregiverRegistered: ("INSERT INTO carers VALUES (:account_id, 'caregiver', NULL, NULL)",),
    AccountClosed: (
        "DELETE FROM carers WHERE id = :account_id",
        "DELETE FROM care_links WHERE account_id = :account_id",
    ),
    CareLinked: (
        "REPLACE INTO care_links "
        "VALUES (:patient_id, :account_id, :role, :grants, :rank, :name, :email, :position)",
    ),
    CareUnlinked: (
        "DELETE FROM care_links WHERE patient_id = :patient_id AND account_id = :account_id",
    ),
}


class People(StatementProjection):
    tables: ClassVar = {
        "patients": """patient_id TEXT PRIMARY KEY, name TEXT, birth_date TEXT, sex TEXT,
            email TEXT, simulated INTEGER, enrolled_at REAL""",
        "carers": "id TEXT PRIMARY KEY, role TEXT, name TEXT, email TEXT",
        "care_links": """patient_id TEXT, account_id TEXT, role TEXT, grants TEXT, rank INTEGER,
            name TEXT, email TEXT, position INTEGER, PRIMARY KEY (patient_id, account_id)""",
    }
    indexes = ("care_links (account_id)", "carers (email)")
    statements = _STATEMENTS

    def fields(self, event: Event) -> dict[str, Any]:
        grants = {"grants": " ".join(event.grants)} if isinstance(event, CareLinked) else {}
        return super().fields(event) | grants


def _patients(db: Database, where: str, *values: object) -> list[Patient]:
    return [
        Patient(
            id_, name, born and date.fromisoformat(born), sex, email, bool(simulated), enrolled_at
        )
        for id_, name, born, sex, email, simulated, enrolled_at in db.execute(
            f"SELECT * FROM patients WHERE {where}", values
        )
    ]


def get_patient(db: Database, patient_id: str) -> Patient | None:
    return next(iter(_patients(db, "patient_id = ?", patient_id)), None)


def all_patients(db: Database) -> list[Patient]:
    return _patients(db, "1 ORDER BY enrolled_at, patient_id")


def get_account(db: Database, account_id: str) -> Account | None:
    if patient := get_patient(db, account_id):
        return Account(patient.id, "patient", patient.name, patient.email)
    row = db.execute("SELECT * FROM carers WHERE id = ?", [account_id]).fetchone()
    if row is None or row[1] == "clinician":
        return Account(*row) if row else None
    links = _links(db, "account_id = ? ORDER BY position DESC LIMIT 1", account_id)
    name, email = (links[0].name, links[0].email) if links else ("", None)
    return Account(account_id, "caregiver", name, email)


def all_clinicians(db: Database) -> list[Account]:
    rows = db.execute("SELECT * FROM carers WHERE role = 'clinician' ORDER BY name")
    return [Account(*row) for row in rows]


def clinician_with_email(db: Database, email: str) -> Account | None:
    row = db.execute("SELECT * FROM carers WHERE email = ?", [email.strip().lower()]).fetchone()
    return Account(*row) if row else None


def _link(row: tuple[Any, ...]) -> CareLink:
    patient_id, account_id, role, grants, rank, name, email = row
    return CareLink(patient_id, account_id, role, tuple(grants.split()), rank, name, email)


def _links(db: Database, where: str, *values: object) -> list[CareLink]:
    rows = db.execute(
        "SELECT patient_id, account_id, link.role, grants, rank, "
        "coalesce(carers.name, link.name, ''), coalesce(carers.email, link.email) "
        f"FROM care_links AS link JOIN carers ON carers.id = account_id WHERE {where}",
        values,
    )
    return [_link(row) for row in rows]


def care_team(db: Database, patient_id: str) -> list[CareLink]:
    """Who looks after a patient, in the order of escalation: caregivers, then clinicians."""
    return _links(db, "patient_id = ? ORDER BY link.role, rank, position", patient_id)


def care_link(db: Database, patient_id: str, account_id: str) -> CareLink | None:
    links = _links(db, "patient_id = ? AND account_id = ?", patient_id, account_id)
    return next(iter(links), None)


def links_of(db: Database, account_id: str) -> list[CareLink]:
    """The links of a caregiver or clinician to each of their patients."""
    return _links(db, "account_id = ? ORDER BY position", account_id)


def people_of(db: Database, account_id: str) -> list[tuple[str, str, list[str]]]:
    """The id, name and grants of each of an account's patients: lighter than `links_of`."""
    rows = db.execute(
        "SELECT patient_id, patients.name, grants FROM care_links JOIN patients USING (patient_id) "
        "WHERE account_id = ?",
        [account_id],
    ).fetchall()
    return [(patient_id, name, grants.split()) for patient_id, name, grants in rows]
