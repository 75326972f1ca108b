"""All that the gateway needs from storage, be that the SQLite log or Kafka."""

import hmac
from collections.abc import AsyncIterator, Sequence
from typing import Protocol

from pydantic import BaseModel, ConfigDict
from sqlite_utils import Database

from storage.enrolment import key_hash
from storage.events.base import Event, Logged
from storage.projections.probes import get_probe, recent_pairings

PAIRINGS_KEPT = 16
COMMAND_MEMORY_S = 6 * 3600


class ProbeRecord(BaseModel):
    """`pairing` is the present one, if any. `patients` names the patient of each recent pairing."""

    model_config = ConfigDict(frozen=True)

    probe_id: str
    secret_hash: str
    revoked: bool
    online: bool
    battery_pct: int | None
    pairing: int | None
    patients: dict[int, str]

    def accepts(self, key: bytes) -> bool:
        return hmac.compare_digest(key_hash(key), self.secret_hash) and not self.revoked


class Ledger(Protocol):
    """`probe` is called for every message, so it should answer from memory."""

    def clock(self) -> float:
        """The server's time in seconds since 1970, as in `Logged.at`."""

    async def append(self, events: Sequence[Event]) -> None:
        """Return once `events` are durable. Repeats are harmless. Raises `StoreUnavailable`."""

    async def probe(self, probe_id: str, *, fresh: bool = False) -> ProbeRecord | None:
        """`fresh` asks for the very latest, where that costs more."""

    async def owner(self, recording_id: str) -> str | None:
        """The patient whose recording this is, once it has been requested or has a frame."""

    async def online_probes(self) -> list[str]:
        """The probes that were last logged as online."""

    def commands(self) -> AsyncIterator[Logged]:
        """Each `RecordingRequested` and `RecordingStopRequested`, from `COMMAND_MEMORY_S` ago."""


def probe_record(db: Database, probe_id: str) -> ProbeRecord | None:
    """A probe's record, from the projections."""
    if (row := get_probe(db, probe_id)) is None:
        return None
    return ProbeRecord(
        probe_id=probe_id,
        secret_hash=row.secret_hash,
        revoked=row.revoked,
        online=row.online,
        battery_pct=row.battery_pct,
        pairing=row.pairing,
        patients=recent_pairings(db, probe_id, PAIRINGS_KEPT),
    )
