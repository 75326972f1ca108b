"""Reading a patient's recordings."""

import math

from pydantic import BaseModel
from sqlite_utils import Database

from mobile_api.routes.recording_models import (
    Recording,
    RecordingDetail,
    detail,
    own_recording,
    summary,
)
from mobile_api.web.call import Call
from mobile_api.web.fields import Page
from scoring.calibration import Calibration
from storage.events.calibration import CalibrationRecorded
from storage.projections.calibration import latest_calibration
from storage.projections.features import features_of
from storage.projections.recordings import recordings_of

MAX_CURVE_POINTS = 2000


class CurvePoint(BaseModel):
    probe_id: str
    start_s: float
    rms: float | None
    arv: float | None
    mnf_hz: float | None
    mdf_hz: float | None
    fatigue: float | None


class DatedCalibration(Calibration):
    recording_id: str
    at: float


def dated_calibration(db: Database, patient_id: str) -> DatedCalibration | None:
    logged = latest_calibration(db, patient_id)
    if logged and isinstance(event := logged.event, CalibrationRecorded) and event.calibration:
        return DatedCalibration(
            **dict(event.calibration), recording_id=event.recording_id, at=logged.at
        )
    return None


async def list_recordings(call: Call, query: Page) -> list[Recording]:
    """A patient's recordings, newest first."""

    def read(db: Database) -> list[Recording]:
        rows = recordings_of(db, call.patient_id, query.offset + query.limit)
        return [summary(db, row) for row in rows[query.offset :]]

    return await call.store.query(read)


async def get_recording(call: Call, recording_id: str) -> RecordingDetail:
    """A recording, with its whole result once it is scored."""
    return await call.store.query(
        lambda db: detail(db, own_recording(db, call.patient_id, recording_id))
    )


async def get_curves(call: Call, recording_id: str) -> list[CurvePoint]:
    """The rolling features over time, thinned to at most 2,000 windows of each probe."""

    def read(db: Database) -> list[CurvePoint]:
        rows = features_of(db, own_recording(db, call.patient_id, recording_id).id)
        points: list[CurvePoint] = []
        for probe_id in sorted({row.probe_id for row in rows}):
            own = [row for row in rows if row.probe_id == probe_id]
            step = math.ceil(len(own) / MAX_CURVE_POINTS)
            points += [CurvePoint(**vars(row)) for row in own[::step]]
        return sorted(points, key=lambda point: point.start_s)

    return await call.store.query(read)


async def get_calibration(call: Call) -> DatedCalibration | None:
    """The calibration in force, or null."""
    return await call.store.query(dated_calibration, call.patient_id)
