"""Each probe: its credential, its status, and the patients it is and was paired with."""

from dataclasses import dataclass
from typing import ClassVar

from sqlite_utils import Database

from storage.events.base import Logged
from storage.events.probes import (
    ProbeCredentialReplaced,
    ProbeEnrolled,
    ProbePaired,
    ProbeRevoked,
    ProbeStatusChanged,
    ProbeUnpaired,
)
from storage.projection import Projection


@dataclass(frozen=True)
class ProbeRow:
    """`patient_id` and `pairing` are None while unpaired. `status_at` is the last change."""

    id: str
    label: str
    secret_hash: str
    enrolled_at: float
    revoked: bool
    online: bool
    battery_pct: int | None
    status_at: float | None
    patient_id: str | None
    pairing: int | None


class Probes(Projection):
    tables: ClassVar = {
        "probes": """
            id TEXT PRIMARY KEY, label TEXT, secret_hash TEXT, pairing_code_hash TEXT,
            enrolled_at REAL, revoked INTEGER DEFAULT 0, online INTEGER DEFAULT 0,
            battery_pct INTEGER, status_at REAL""",
        "probe_pairings": """
            position INTEGER PRIMARY KEY, probe_id TEXT NOT NULL, patient_id TEXT NOT NULL,
            pairing INTEGER NOT NULL, ended INTEGER DEFAULT 0""",
    }
    indexes = (
        "probes (pairing_code_hash)",
        "probe_pairings (probe_id)",
        "probe_pairings (patient_id)",
    )
    handles = (
        ProbeEnrolled,
        ProbeCredentialReplaced,
        ProbeRevoked,
        ProbePaired,
        ProbeUnpaired,
        ProbeStatusChanged,
    )

    def apply(self, db: Database, logged: Logged) -> None:
        match event := logged.event:
            case ProbeEnrolled():
                hashes = event.secret_hash, event.pairing_code_hash
                db.execute(
                    "INSERT INTO probes (id, label, secret_hash, pairing_code_hash, enrolled_at) "
                    "VALUES (?, ?, ?, ?, ?)",
                    [event.probe_id, event.label, *hashes, logged.at],
                )
            case ProbeCredentialReplaced():
                db.execute(
                    "UPDATE probes SET secret_hash = ?, pairing_code_hash = ?, revoked = 0 "
                    "WHERE id = ?",
                    [event.secret_hash, event.pairing_code_hash, event.probe_id],
                )
            case ProbeRevoked():
                db.execute(
                    "UPDATE probes SET revoked = 1, online = 0 WHERE id = ?", [event.probe_id]
                )
            case ProbeStatusChanged():
                db.execute(
                    "UPDATE probes SET online = ?, battery_pct = ?, status_at = ? "
                    "WHERE id = ? AND NOT revoked",
                    [event.online, event.battery_pct, logged.at, event.probe_id],
                )
            case ProbePaired():
                db.execute(
                    "INSERT INTO probe_pairings VALUES (?, ?, ?, ?, 0)",
                    [logged.position, event.probe_id, event.patient_id, event.pairing],
                )
            case ProbeUnpaired():
                db.execute(
                    "UPDATE probe_pairings SET ended = 1 WHERE probe_id = ? AND patient_id = ?",
                    [event.probe_id, event.patient_id],
                )


def _select(db: Database, where: str, *values: object) -> list[ProbeRow]:
    rows = db.execute(
        "SELECT id, label, secret_hash, enrolled_at, revoked, online, battery_pct, status_at, "
        "patient_id, pairing FROM probes LEFT JOIN probe_pairings ON probe_id = id AND NOT ended "
        f"WHERE {where} ORDER BY enrolled_at, id",
        values,
    ).fetchall()
    return [
        ProbeRow(row[0], row[1], row[2], row[3], bool(row[4]), bool(row[5]), *row[6:])
        for row in rows
    ]


def get_probe(db: Database, probe_id: str) -> ProbeRow | None:
    return next(iter(_select(db, "id = ?", probe_id)), None)


def probe_with_code_hash(db: Database, pairing_code_hash: str) -> ProbeRow | None:
    return next(iter(_select(db, "pairing_code_hash = ?", pairing_code_hash)), None)


def probes_of(db: Database, patient_id: str) -> list[ProbeRow]:
    """The probes that are paired with a patient now, revoked ones included."""
    return _select(db, "patient_id = ?", patient_id)


def all_probes(db: Database) -> list[ProbeRow]:
    return _select(db, "1")


def online_probes(db: Database) -> list[ProbeRow]:
    return _select(db, "online")


def recent_pairings(db: Database, probe_id: str, limit: int) -> dict[int, str]:
    """The patient of each of a probe's last `limit` pairings, ended or not."""
    rows = db.execute(
        "SELECT pairing, patient_id FROM probe_pairings WHERE probe_id = ? "
        "ORDER BY position DESC LIMIT ?",
        [probe_id, limit],
    )
    return dict(rows.fetchall())
