"""Decides whether a frame may be stored, and in whose record."""

from dataclasses import dataclass, field

from gateway.ledger import Ledger, ProbeRecord
from gateway.wire.bodies import End, Samples, Start
from gateway.wire.frames import Frame, StreamEvent, as_event, decode
from gateway.wire.limits import FrameRefused, check_length
from storage.enrolment import KEY_BYTES

RECORDINGS_KEPT = 20_000


def authenticated(record: ProbeRecord | None, message: bytes) -> tuple[ProbeRecord, Frame]:
    """The frame in `message`, if the key before it is the probe's."""
    if record is None or not record.accepts(message[:KEY_BYTES]):
        raise FrameRefused("unauthorized", "The probe is unknown, or its key is wrong or revoked.")
    return record, decode(message[KEY_BYTES:])


@dataclass(slots=True)
class _Known:
    """A recording's owner, and the rows of each probe whose start frame came this way."""

    patient_id: str
    rows: dict[str, int] = field(default_factory=dict)


class Admission:
    """A frame's pairing number names its patient, who must be the recording's owner."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._recordings: dict[str, _Known] = {}

    async def admit(self, probe_id: str, message: bytes) -> tuple[Frame, StreamEvent]:
        """The frame in `message` and its event. Raises `FrameRefused`."""
        record, frame = authenticated(await self._ledger.probe(probe_id), message)
        try:
            known = await self._recording(record, frame)
            _check_rows(known.rows, probe_id, frame)
            return frame, as_event(frame, probe_id, known.patient_id)
        except FrameRefused as refusal:
            refusal.frame = frame.recording_id, frame.sequence
            raise

    def forget(self) -> None:
        """After a failed commit: a recording that it would have begun has not begun."""
        self._recordings.clear()

    async def _recording(self, record: ProbeRecord, frame: Frame) -> _Known:
        patient_id = record.patients.get(frame.pairing)
        if patient_id is None:
            raise FrameRefused("pairing", "The probe is not paired under this pairing number.")
        known = self._recordings.get(frame.recording_id) or await self._meet(record, frame)
        if known.patient_id != patient_id:
            raise FrameRefused("foreign", "The recording id belongs to another patient.")
        return known

    async def _meet(self, record: ProbeRecord, frame: Frame) -> _Known:
        owner = await self._ledger.owner(frame.recording_id)
        if owner is None and frame.pairing != record.pairing:
            # A probe that was offline may have been handed on without hearing of it.
            raise FrameRefused(
                "pairing",
                "The probe's pairing changed before any of this recording arrived, so it is "
                "not certain whose it is.",
            )
        if len(self._recordings) >= RECORDINGS_KEPT:
            del self._recordings[next(iter(self._recordings))]
        known = _Known(owner or record.patients[frame.pairing])
        self._recordings[frame.recording_id] = known
        return known


def _check_rows(rows: dict[str, int], probe_id: str, frame: Frame) -> None:
    announced = rows.get(probe_id)
    match body := frame.body:
        case Samples() if announced not in (None, body.rows):
            raise FrameRefused(
                "malformed", f"The frame has {body.rows} rows, but its start frame {announced}."
            )
        case Start():
            rows.setdefault(probe_id, body.rows)
        case End() if announced:
            check_length(body.sample_count, announced)
