"""Open invitations and sessions, passwords, and who looked at each record."""

from dataclasses import dataclass
from typing import ClassVar

from sqlite_utils import Database

from storage.events.access import (
    InvitationIssued,
    InvitationUsed,
    PasswordSet,
    RecordAccessed,
    SessionClosed,
    SessionExtended,
    SessionOpened,
    SessionsRevoked,
)
from storage.events.people import AccountClosed, CareUnlinked, Role
from storage.projection import StatementProjection, Statements


@dataclass(frozen=True)
class Invitation:
    """`device_hash` is None until the invitation is used."""

    token_hash: str
    account_id: str
    patient_id: str | None
    expires_at: float
    device_hash: str | None


@dataclass(frozen=True)
class Session:
    id: str
    account_id: str
    expires_at: float


@dataclass(frozen=True)
class AccessRow:
    at: float
    name: str
    role: Role
    part: str
    changed: bool


_DROP_INVITATION = (
    "DELETE FROM invitations WHERE account_id = :account_id AND patient_id IS :patient_id"
)
_STATEMENTS: Statements = {
    InvitationIssued: (
        f"{_DROP_INVITATION} AND device_hash IS NULL",
        "INSERT INTO invitations VALUES (:token_hash, :account_id, :patient_id, :expires_at, NULL)",
    ),
    InvitationUsed: (
        "UPDATE invitations SET account_id = :account_id, device_hash = :device_hash "
        "WHERE token_hash = :token_hash",
    ),
    CareUnlinked: (_DROP_INVITATION,),
    PasswordSet: ("REPLACE INTO passwords VALUES (:account_id, :password_hash)",),
    SessionOpened: (
        "INSERT INTO sessions VALUES (:session_id, :account_id, :expires_at, :patient_id)",
        "INSERT OR IGNORE INTO joined VALUES (:account_id, :patient_id)",
    ),
    SessionExtended: ("UPDATE sessions SET expires_at = :expires_at WHERE id = :session_id",),
    SessionClosed: ("DELETE FROM sessions WHERE id = :session_id",),
    SessionsRevoked: (
        "DELETE FROM sessions WHERE account_id = :account_id AND id IS NOT :kept",
        "DELETE FROM invitations WHERE account_id = :account_id",
    ),
    AccountClosed: tuple(
        f"DELETE FROM {table} WHERE account_id = :account_id"
        for table in ("invitations", "passwords", "sessions")
    ),
    RecordAccessed: (
        "INSERT INTO accesses VALUES (:position, :at, :name, :role, :part, :changed, :patient_id)",
    ),
}


class Access(StatementProjection):
    tables: ClassVar = {
        "invitations": """token_hash TEXT PRIMARY KEY, account_id, patient_id, expires_at REAL,
            device_hash""",
        "passwords": "account_id TEXT PRIMARY KEY, password_hash",
        "sessions": "id TEXT PRIMARY KEY, account_id, expires_at REAL, patient_id",
        "joined": "account_id TEXT PRIMARY KEY, patient_id",
        "accesses": "position INTEGER PRIMARY KEY, at REAL, name, role, part, changed, patient_id",
    }
    indexes = ("invitations (account_id)", "sessions (account_id)", "accesses (patient_id)")
    statements = _STATEMENTS


def open_invitation(db: Database, token_hash: str, now: float) -> Invitation | None:
    row = db.execute(
        "SELECT * FROM invitations WHERE token_hash = ? AND expires_at > ?", [token_hash, now]
    ).fetchone()
    return Invitation(*row) if row else None


def open_session(db: Database, session_id: str, now: float) -> Session | None:
    """The session, unless it has expired or was signed out."""
    row = db.execute(
        "SELECT id, account_id, expires_at FROM sessions WHERE id = ? AND expires_at > ?",
        [session_id, now],
    ).fetchone()
    return Session(*row) if row else None


def has_joined(db: Database, account_id: str) -> bool:
    """Whether anyone has ever signed in to the account."""
    return bool(db.execute("SELECT 1 FROM joined WHERE account_id = ?", [account_id]).fetchall())


def password_hash_of(db: Database, account_id: str) -> str | None:
    row = db.execute("SELECT password_hash FROM passwords WHERE account_id = ?", [account_id])
    return next((str(found) for (found,) in row.fetchall()), None)


def accesses_to(db: Database, patient_id: str, limit: int, offset: int = 0) -> list[AccessRow]:
    """Who used a patient's record, newest first."""
    rows = db.execute(
        "SELECT at, name, role, part, changed FROM accesses WHERE patient_id = ? "
        "ORDER BY position DESC LIMIT ? OFFSET ?",
        [patient_id, limit, offset],
    )
    return [
        AccessRow(at, name, role, part, bool(changed)) for at, name, role, part, changed in rows
    ]
