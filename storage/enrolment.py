"""Enrolling, pairing and revoking probes. Each function checks and appends in one transaction."""

import hashlib
import re
import secrets
from dataclasses import dataclass, field

from sqlite_utils import Database

from scoring.errors import InputError
from storage.events.probes import (
    ProbeCredentialReplaced,
    ProbeEnrolled,
    ProbePaired,
    ProbeRevoked,
    ProbeUnpaired,
)
from storage.log import EventLog
from storage.projections.probes import ProbeRow, get_probe, probe_with_code_hash

PROBE_ID = re.compile(r"[a-z0-9][a-z0-9-]{0,31}")
GATEWAY_USERNAME = "gateway"
UPLOAD_PROBE_ID = "upload"
KEY_BYTES = 16

_CODE_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no I, L, O or U
_LOOK_ALIKES = str.maketrans("ILO", "110")


@dataclass(frozen=True)
class Enrolment:
    """What is shown once: the secret goes into the probe, the pairing code onto its label."""

    probe_id: str
    secret: str = field(repr=False)
    pairing_code: str = field(repr=False)


def probe_key(secret: str) -> bytes:
    """What a probe puts in each message to prove itself."""
    return hashlib.sha256(secret.encode(errors="replace")).digest()[:KEY_BYTES]


def key_hash(key: bytes) -> str:
    """What the log keeps of a key. A fast hash is enough, since the secret is random."""
    return hashlib.sha256(key).hexdigest()


def enrol_probe(log: EventLog, label: str = "", probe_id: str | None = None) -> Enrolment:
    """Enrol a probe under `probe_id`, or under a new random id."""
    probe_id = f"probe-{secrets.token_hex(4)}" if probe_id is None else probe_id
    if not PROBE_ID.fullmatch(probe_id) or probe_id in (GATEWAY_USERNAME, UPLOAD_PROBE_ID):
        raise InputError(
            f"The probe id is {probe_id!r}, but must be 1 to 32 small letters, digits or hyphens, "
            f"and neither {GATEWAY_USERNAME!r} nor {UPLOAD_PROBE_ID!r}."
        )
    enrolment, hashes = _new_credential(probe_id)
    if not log.append([ProbeEnrolled(probe_id=probe_id, label=label, **hashes)]):
        raise InputError(f"Probe {probe_id} is enrolled already.")
    return enrolment


def replace_credential(log: EventLog, probe_id: str) -> Enrolment:
    """Give a probe a new secret and pairing code. The old ones stop working; its pairing stays."""
    enrolment, hashes = _new_credential(_enrolled(log.db, probe_id).id)
    log.append([ProbeCredentialReplaced(probe_id=probe_id, **hashes)])
    return enrolment


def revoke_probe(log: EventLog, probe_id: str) -> None:
    with log.transaction():
        if not _enrolled(log.db, probe_id).revoked:
            log.append([ProbeRevoked(probe_id=probe_id)])


def find_by_pairing_code(db: Database, typed: str) -> ProbeRow | None:
    """The probe with this code, unless it is revoked. Case, spaces and hyphens do not matter."""
    probe = probe_with_code_hash(db, _code_hash(typed))
    return None if probe is None or probe.revoked else probe


def pair_probe(log: EventLog, probe_id: str, patient_id: str) -> None:
    """Pair a probe with a patient. One that is another patient's must be unpaired first."""
    with log.transaction():
        probe = _enrolled(log.db, probe_id)
        if probe.patient_id == patient_id:
            return
        if probe.patient_id is not None:
            raise InputError("This probe is paired with someone else. It must be unpaired first.")
        pairing = 1 + secrets.randbelow(2**31 - 1)
        log.append([ProbePaired(probe_id=probe_id, patient_id=patient_id, pairing=pairing)])


def unpair_probe(log: EventLog, probe_id: str) -> None:
    with log.transaction():
        if patient_id := _enrolled(log.db, probe_id).patient_id:
            log.append([ProbeUnpaired(probe_id=probe_id, patient_id=patient_id)])


def _enrolled(db: Database, probe_id: str) -> ProbeRow:
    probe = get_probe(db, probe_id)
    if probe is None:
        raise InputError(f"No probe has the id {probe_id!r}.")
    return probe


def _new_credential(probe_id: str) -> tuple[Enrolment, dict[str, str]]:
    secret = secrets.token_hex(24)
    code = "-".join("".join(secrets.choice(_CODE_ALPHABET) for _ in range(4)) for _ in range(2))
    hashes = {"secret_hash": key_hash(probe_key(secret)), "pairing_code_hash": _code_hash(code)}
    return Enrolment(probe_id, secret, code), hashes


def _code_hash(typed: str) -> str:
    plain = re.sub(r"[\W_]", "", typed).upper().translate(_LOOK_ALIKES)
    return hashlib.sha256(plain.encode()).hexdigest()
