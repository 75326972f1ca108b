"""Tells gateways and workers, through Kafka, what they need of the API node's log."""

from collections.abc import Callable
from functools import partial

from pydantic import BaseModel
from sqlite_utils import Database

from storage.codec import Unreadable
from storage.enrolment import UPLOAD_PROBE_ID
from storage.events.alerts import AlertAcknowledged, AlertEnded, AlertRaised
from storage.events.base import Logged, PatientErased, RecordingEvent
from storage.events.calibration import CalibrationRecorded
from storage.events.people import PatientCorrected, PatientEnrolled
from storage.events.recordings import (
    RecordingClosed,
    RecordingRequested,
    RecordingStopRequested,
    StreamEnded,
    StreamStarted,
)
from storage.log import EventLog
from storage.projections.probes import Probes, all_probes
from storage.projections.recordings import get_recording
from storage.store import Store
from streams.final_score import Subject, subject_of
from streams.kafka.messages import Message, pack
from streams.kafka.publisher import Publisher
from streams.log_feed import consume, inputs_of, persist

ProbeLookup = Callable[[Database, str], BaseModel | None]

CONSUMER = "relay"
RESEND_FRAMES = 32
_PATIENTS = (PatientEnrolled, PatientCorrected, CalibrationRecorded)
_ALERTS = (AlertRaised, AlertAcknowledged, AlertEnded)
_RECORDINGS = (
    RecordingRequested,
    RecordingStopRequested,
    StreamStarted,
    StreamEnded,
    RecordingClosed,
)
_RELAYED = (*Probes.handles, *_PATIENTS, *_ALERTS, *_RECORDINGS, PatientErased)


class Relay:
    """Sends at least once. `probe_record` gives what a gateway must know of a probe."""

    def __init__(self, store: Store, publisher: Publisher, probe_record: ProbeLookup) -> None:
        self._store, self._send, self._probe_record = store, publisher.persist, probe_record
        self._cluster = publisher.cluster

    async def run(self) -> None:
        self._partitions = [p.partition for p in await self._cluster.partitions_of("frames")]
        async for batch in consume(self._store, CONSUMER, _RELAYED):
            for logged in batch:
                await self._relay(logged)
            advance = partial(EventLog.advance, consumer=CONSUMER, position=batch[-1].position)
            await persist(self._store, advance)

    async def _relay(self, logged: Logged) -> None:
        event = logged.event
        if isinstance(event, PatientErased):
            await self._erase(event, logged.at)
        elif isinstance(event, _ALERTS):
            await self._send("alerts", [pack(event, logged.at, key=event.patient_id)])
        elif isinstance(event, _PATIENTS):
            subject = await self._store.query(subject_of, event.patient_id)
            known = subject.model_dump_json().encode() if subject != Subject() else None
            await self._send("patients", [Message(event.patient_id, known)])
        elif isinstance(event, RecordingEvent):
            await self._recording(event, logged)
        elif isinstance(event, Probes.handles):
            await self._probes([event.model_dump()["probe_id"]])

    async def _recording(self, event: RecordingEvent, logged: Logged) -> None:
        if isinstance(event, RecordingRequested | StreamStarted):
            await self._send("owners", [Message(event.recording_id, event.patient_id.encode())])
        row = await self._store.query(get_recording, event.recording_id)
        if row is None or row.status in ("scored", "failed"):
            return
        if isinstance(event, RecordingRequested):
            await self._send("frames", [pack(event, logged.at)])  # ahead of its first frame
        if isinstance(event, RecordingRequested | RecordingStopRequested):
            await self._send("commands", [pack(event, logged.at)])
        uploaded = isinstance(event, StreamEnded) and event.probe_id == UPLOAD_PROBE_ID
        if uploaded or isinstance(event, RecordingClosed):
            await self._resend(event.recording_id, logged.position)

    async def _resend(self, recording_id: str, up_to: int) -> None:
        """Send a whole recording, since its worker may never have had it, or have let it go.

        An earlier closing is left out: the worker would stop at it, and miss the frames after it.
        """
        async for page in inputs_of(self._store, recording_id, up_to + 1, RESEND_FRAMES):
            current = [
                pack(logged.event, logged.at)
                for logged in page
                if logged.position == up_to
                or not isinstance(logged.event, RecordingClosed | Unreadable)
            ]
            await self._send("frames", current)

    async def _probes(self, probe_ids: list[str]) -> None:
        for probe_id in probe_ids:
            record = await self._store.query(self._probe_record, probe_id)
            value = record.model_dump_json().encode() if record else None
            await self._send("probes", [Message(probe_id, value)])

    async def _erase(self, event: PatientErased, at: float) -> None:
        """The log no longer tells which probes were the patient's, so all are sent again."""
        await self._send("patients", [Message(event.erased_id, None)])
        notice = pack(event, at, key=event.erased_id)
        await self._send("frames", [notice._replace(partition=p) for p in self._partitions])
        await self._probes([probe.id for probe in await self._store.query(all_probes)])
