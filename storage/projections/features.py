"""The rolling features of each recording, averaged over channels."""

from dataclasses import dataclass, fields
from operator import attrgetter
from typing import ClassVar

from sqlite_utils import Database

from storage.bulk import write_rows
from storage.events.base import Logged
from storage.events.recordings import FeaturesComputed
from storage.projection import Projection


@dataclass(frozen=True)
class FeatureRow:
    """One window. Its event, at `position`, also holds the features of each channel."""

    position: int
    probe_id: str
    start_s: float
    rms: float | None
    arv: float | None
    mnf_hz: float | None
    mdf_hz: float | None
    contractions: int
    fatigue: float | None


_COLUMNS = [field.name for field in fields(FeatureRow)]
_COPIED = ["recording_id", "patient_id", *_COLUMNS[1:]]
_copy = attrgetter(*_COPIED)


class RollingFeatures(Projection):
    tables: ClassVar = {"rolling_features": f"position INTEGER PRIMARY KEY, {', '.join(_COPIED)}"}
    indexes = ("rolling_features (recording_id)",)
    handles = (FeaturesComputed,)

    def apply(self, db: Database, logged: Logged) -> None:
        self.apply_alike(db, [logged])

    def apply_alike(self, db: Database, run: list[Logged]) -> None:
        rows = [(logged.position, *_copy(logged.event)) for logged in run]
        write_rows(db, "INSERT INTO rolling_features VALUES {rows}", rows)


def features_of(db: Database, recording_id: str) -> list[FeatureRow]:
    rows = db.execute(
        f"SELECT {', '.join(_COLUMNS)} FROM rolling_features WHERE recording_id = ? "
        "ORDER BY start_s, probe_id",
        [recording_id],
    )
    return [FeatureRow(*row) for row in rows]
