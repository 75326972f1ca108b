"""Starting and stopping a patient's probes."""

from pydantic import Field
from sqlite_utils import Database

from mobile_api.routes.recording_models import Recording, own_recording, summary, unfinished
from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal, bad_field
from mobile_api.web.fields import Name
from scoring.clinical.form import Form
from scoring.protocols import RECTUS_FEMORIS, Protocol, muscle_name
from storage.events.base import new_id
from storage.events.recordings import (
    Purpose,
    RecordingRequested,
    RecordingStopRequested,
    StreamStarted,
)
from storage.log import EventLog
from storage.projections.probes import probes_of
from storage.projections.recordings import RecordingRow
from storage.reading import read_events

MAX_PROBES = 10


class RecordingOrder(Form):
    protocol: Protocol
    purpose: Purpose = "test"
    probe_ids: list[Name] | None = Field(
        None,
        min_length=1,
        max_length=MAX_PROBES,
        description="May be left out if just one of the patient's probes is online.",
    )
    muscles: list[Name] = Field(
        [RECTUS_FEMORIS],
        min_length=1,
        max_length=MAX_PROBES,
        description="One for all probes, or one for each.",
    )


async def start_recording(call: Call, body: RecordingOrder) -> Recording:
    """Tell probes to record. A recording that one of them is still making is stopped first."""

    def start(log: EventLog) -> Recording:
        probe_ids = _chosen_probes(log.db, call.patient_id, body.probe_ids)
        requested = RecordingRequested(
            patient_id=call.patient_id,
            recording_id=new_id(),
            probe_ids=probe_ids,
            muscles=_muscles(body.muscles, len(probe_ids)),
            protocol=body.protocol,
            purpose=body.purpose,
        )
        for row in unfinished(log.db, call.patient_id, log.clock()):
            if set(_probes_making(log.db, row)) & set(probe_ids):
                _stop(log, row)
        log.append([requested])
        return summary(log.db, own_recording(log.db, call.patient_id, requested.recording_id))

    return await call.store.transact(start)


async def stop_recording(call: Call, recording_id: str) -> None:
    """Tell a recording's probes to stop. Stopping one that has ended does nothing."""
    await call.store.transact(
        lambda log: _stop(log, own_recording(log.db, call.patient_id, recording_id))
    )


def _chosen_probes(db: Database, patient_id: str, asked: list[str] | None) -> tuple[str, ...]:
    paired = {probe.id: probe for probe in probes_of(db, patient_id) if not probe.revoked}
    if asked is None:
        asked = [probe.id for probe in paired.values() if probe.online]
        if len(asked) > 1:
            raise bad_field("probe_ids", "Several sensors are switched on. Choose among them.")
    if len(set(asked)) < len(asked) or not set(asked) <= set(paired):
        raise bad_field("probe_ids", "Name each sensor once, and only paired ones.")
    if not paired:
        raise Refusal(409, "No sensor is paired yet. Pair one first.")
    if not asked or not all(paired[probe_id].online for probe_id in asked):
        raise Refusal(409, "The sensor is not connected. Switch it on, and try again.")
    return tuple(asked)


def _muscles(names: list[str], probes: int) -> tuple[str, ...]:
    if len(names) not in (1, probes):
        raise bad_field("muscles", f"Give one muscle, or one for each of the {probes} probes.")
    return tuple(map(muscle_name, names)) * (probes // len(names))


def _probes_making(db: Database, row: RecordingRow) -> tuple[str, ...]:
    """Those that were asked; or, where the probes began by themselves, those that began."""
    if row.status not in ("requested", "recording"):
        return ()
    types = (RecordingRequested, StreamStarted)
    found: list[str] = []
    for logged in read_events(db, types=types, recording_id=row.id, limit=row.probe_count):
        if isinstance(logged.event, RecordingRequested):
            return logged.event.probe_ids
        if isinstance(logged.event, StreamStarted):
            found.append(logged.event.probe_id)
    return tuple(found)


def _stop(log: EventLog, row: RecordingRow) -> None:
    if probe_ids := _probes_making(log.db, row):
        ids = {"patient_id": row.patient_id, "recording_id": row.id}
        log.append([RecordingStopRequested(**ids, probe_ids=probe_ids)])
