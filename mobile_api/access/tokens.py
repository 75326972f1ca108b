"""Random tokens, and the hashes that are stored in their place."""

import hashlib
import secrets


def new_token() -> str:
    return secrets.token_urlsafe(32)


def token_hash(token: str) -> str:
    """A token holds 256 random bits, so a fast hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def same_token(given: str, expected: str) -> bool:
    """Compare in constant time."""
    return secrets.compare_digest(token_hash(given), token_hash(expected))
