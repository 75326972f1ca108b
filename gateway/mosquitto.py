"""Entries for Mosquitto's password file."""

import hashlib
import secrets
from base64 import b64encode

_ITERATIONS = 101  # what mosquitto_passwd 2.0 uses; enough, since our secrets are random
_SALT_BYTES = 12


def password_line(username: str, secret: str) -> str:
    """The line that `mosquitto_passwd` would write, without its line break."""
    salt = secrets.token_bytes(_SALT_BYTES)
    digest = hashlib.pbkdf2_hmac("sha512", secret.encode(), salt, _ITERATIONS)
    return f"{username}:$7${_ITERATIONS}${b64encode(salt).decode()}${b64encode(digest).decode()}"
