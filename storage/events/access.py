"""Invitations, passwords, sessions, and who looked at a record. Secrets appear only as hashes.

`patient_id` is set where the account is a patient's, or the invitation is to care for one.
"""

from storage.events.base import Event
from storage.events.people import Role


class InvitationIssued(Event):
    """A one-time link. It replaces the account's unused one with the same `patient_id`."""

    token_hash: str
    account_id: str
    expires_at: float


class InvitationUsed(Event):
    """From now on the link opens `account_id`, and only in the browser that spent it."""

    token_hash: str
    account_id: str
    device_hash: str


class PasswordSet(Event):
    account_id: str
    password_hash: str


class SessionOpened(Event):
    """A device signed in. A session's id is the hash of its token."""

    session_id: str
    account_id: str
    expires_at: float


class SessionExtended(Event):
    session_id: str
    expires_at: float


class SessionClosed(Event):
    session_id: str


class SessionsRevoked(Event):
    """Every device of an account was signed out, but for the session `kept`; its links are void."""

    account_id: str
    kept: str | None = None


class RecordAccessed(Event):
    """Somebody other than the patient used a part of the record. One event stands for an hour."""

    patient_id: str
    account_id: str
    name: str
    role: Role
    part: str
    changed: bool
    hour: int

    def key(self) -> str:
        return f"{self.patient_id}:{self.account_id}:{self.part}:{self.changed:d}:{self.hour}"
