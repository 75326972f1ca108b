"""The key by which push services know this server (VAPID, RFC 8292)."""

import base64
import os
import tempfile
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from scoring.errors import InputError

KEY_NAME = "vapid.pem"


def load_key(data: Path) -> ec.EllipticCurvePrivateKey:
    """The key in the data folder, made on first use. Every subscription is bound to it."""
    path = data / KEY_NAME
    if not path.exists():
        _create(path)
    try:
        key = serialization.load_pem_private_key(path.read_bytes(), password=None)
    except (ValueError, TypeError):
        key = None
    if not isinstance(key, ec.EllipticCurvePrivateKey):
        raise InputError(
            f"{path} is not a push key. Restore it from a backup, or delete it to get a new one; "
            "everybody must then turn notifications on again."
        )
    return key


def public_key(data: Path) -> str:
    """What a browser passes to `pushManager.subscribe` as its `applicationServerKey`."""
    point = (
        load_key(data)
        .public_key()
        .public_bytes(serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint)
    )
    return base64.urlsafe_b64encode(point).rstrip(b"=").decode()


def _create(path: Path) -> None:
    """Readable by its owner alone, never half written, and never over a rival's key."""
    pem = ec.generate_private_key(ec.SECP256R1()).private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
        draft.write(pem)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            return
