"""Opening, finding and extending sessions."""

from dataclasses import dataclass, field

from sqlite_utils import Database

from mobile_api.access.tokens import new_token, token_hash
from storage.events.access import SessionClosed, SessionExtended, SessionOpened, SessionsRevoked
from storage.events.people import Role
from storage.log import EventLog
from storage.projections.access import Session, open_session
from storage.projections.people import Account, get_account

LONGEST_SESSION_S = 365 * 24 * 3600.0
# How long a session lasts unused. A clinician's is short, as it opens many records on shared desks.
SESSION_S: dict[Role, float] = {
    "patient": LONGEST_SESSION_S,
    "caregiver": LONGEST_SESSION_S,
    "clinician": 12 * 3600.0,
}
_EXTEND_AFTER_SHARE = 1 / 12


@dataclass(frozen=True)
class Caller:
    account: Account
    session: Session
    token: str = field(repr=False)

    def extension_due(self, now: float) -> bool:
        left_share = (self.session.expires_at - now) / SESSION_S[self.account.role]
        return left_share < 1 - _EXTEND_AFTER_SHARE


def identify(db: Database, token: str | None, now: float) -> Caller | None:
    session = open_session(db, token_hash(token), now) if token else None
    account = get_account(db, session.account_id) if session else None
    return Caller(account, session, token) if account and session and token else None


def start_session(log: EventLog, account: Account, replacing: Caller | None = None) -> Caller:
    """A browser holds one session, so the one that it is `replacing` ends, and its pushes too."""
    if replacing:
        end_session(log, replacing)
    token = new_token()
    session = Session(token_hash(token), account.id, log.clock() + SESSION_S[account.role])
    opened = SessionOpened(
        patient_id=account.patient_id,
        session_id=session.id,
        account_id=account.id,
        expires_at=session.expires_at,
    )
    log.append([opened])
    return Caller(account, session, token)


def extend_session(log: EventLog, caller: Caller) -> None:
    extended = SessionExtended(
        patient_id=caller.account.patient_id,
        session_id=caller.session.id,
        expires_at=log.clock() + SESSION_S[caller.account.role],
    )
    log.append([extended])


def end_session(log: EventLog, caller: Caller) -> None:
    log.append([SessionClosed(patient_id=caller.account.patient_id, session_id=caller.session.id)])


def revoke_sessions(log: EventLog, account: Account, kept: str | None = None) -> None:
    """Sign an account out on every device but that of the session `kept`, and void its links."""
    log.append([SessionsRevoked(patient_id=account.patient_id, account_id=account.id, kept=kept)])
