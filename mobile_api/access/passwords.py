"""Clinicians' passwords, hashed with Argon2id."""

import asyncio
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from mobile_api.access.sessions import revoke_sessions
from scoring.errors import InputError
from storage.events.access import PasswordSet
from storage.log import EventLog
from storage.projections.people import Account

SHORTEST = 12
LONGEST = 1024
_HASHER = PasswordHasher()  # RFC 9106's choice for little memory: 64 MiB, three passes


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose an accented letter."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError(
            f"The password has {len(password)} characters, but needs {SHORTEST} to {LONGEST}. "
            "A few unrelated words make a good one."
        )
    return _HASHER.hash(_encoded(password))


def set_password(
    log: EventLog, account: Account, password_hash: str, kept: str | None = None
) -> None:
    """Replace a password, which signs out every session but `kept`."""
    with log.transaction():
        log.append([PasswordSet(account_id=account.id, password_hash=password_hash)])
        revoke_sessions(log, account, kept)


def _matches(password_hash: str | None, password: str) -> bool:
    given = _encoded(password)
    if password_hash is None:
        _HASHER.hash(given)  # An unknown email takes as long as a wrong password.
        return False
    try:
        return _HASHER.verify(password_hash, given)
    except VerificationError:
        return False


class Passwords:
    """Hashes off the event loop, one at a time, so that a flood cannot exhaust the memory."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()

    async def hash(self, password: str) -> str:
        async with self._turn:
            return await asyncio.to_thread(hash_password, password)

    async def matches(self, password_hash: str | None, password: str) -> bool:
        async with self._turn:
            return await asyncio.to_thread(_matches, password_hash, password)
