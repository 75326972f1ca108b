"""Frames: a header, a body and a checksum, and the events that they become."""

import struct
import zlib
from dataclasses import dataclass

from gateway.wire.bodies import Body, End, Samples, Start, Status
from gateway.wire.limits import MAX_FRAME_BYTES, MAX_SEQUENCE, FrameRefused, check_range
from storage.events.recordings import SamplesReceived, StreamEnded, StreamStarted

MAGIC = b"MY"
VERSION = 1
NO_RECORDING = "0" * 32
NO_PAIRING = 0

_KINDS: tuple[type[Body], ...] = (Start, Samples, End, Status)
_HEADER = struct.Struct("<2sBB16sII")
_CHECKSUM = struct.Struct("<I")

StreamEvent = StreamStarted | SamplesReceived | StreamEnded


@dataclass(frozen=True, slots=True)
class Frame:
    """`pairing` is the probe's pairing number when the recording began."""

    recording_id: str
    pairing: int
    sequence: int
    body: Body


def encode(frame: Frame) -> bytes:
    kind, recording = _KINDS.index(type(frame.body)) + 1, bytes.fromhex(frame.recording_id)
    data = _HEADER.pack(MAGIC, VERSION, kind, recording, frame.pairing, frame.sequence)
    data += frame.body.pack()
    return data + _CHECKSUM.pack(zlib.crc32(data))


def decode(data: bytes) -> Frame:
    """The frame in `data`. Whatever the bytes, the only error is `FrameRefused`."""
    _check_envelope(data)
    _, _, kind, recording, pairing, sequence = _HEADER.unpack_from(data)
    try:
        if len(data) > MAX_FRAME_BYTES:
            raise FrameRefused(
                "oversized", f"The frame has {len(data)} bytes, but the limit is {MAX_FRAME_BYTES}."
            )
        check_range("The kind", kind, 1, len(_KINDS))
        body = _KINDS[kind - 1].unpack(data[_HEADER.size : -_CHECKSUM.size])
        frame = Frame(recording.hex(), pairing, sequence, body)
        _check_header(frame)
    except FrameRefused as refusal:
        refusal.frame = recording.hex(), sequence
        raise
    return frame


def _check_envelope(data: bytes) -> None:
    if not data.startswith(MAGIC) or len(data) <= len(MAGIC):
        raise FrameRefused("malformed", "A message is a 16-byte key, then a frame that begins MY.")
    if (version := data[len(MAGIC)]) != VERSION:
        raise FrameRefused("version", f"The frame has version {version}, but must have {VERSION}.")
    if len(data) < (least := _HEADER.size + _CHECKSUM.size):
        raise FrameRefused("corrupt", f"The frame has {len(data)} bytes, but needs {least}.")
    checked = memoryview(data)[: -_CHECKSUM.size]
    if _CHECKSUM.pack(zlib.crc32(checked)) != data[-_CHECKSUM.size :]:
        raise FrameRefused("corrupt", "The frame's CRC-32 does not match its bytes.")


def _check_header(frame: Frame) -> None:
    if isinstance(frame.body, Status):
        return
    if frame.recording_id == NO_RECORDING:
        raise FrameRefused("malformed", "The recording id is all zeros. Use 16 random bytes.")
    if not isinstance(frame.body, Start):
        check_range("The sequence number", frame.sequence, 1, MAX_SEQUENCE)
    elif frame.sequence:
        raise FrameRefused("malformed", f"A start frame has sequence 0, not {frame.sequence}.")


def as_event(frame: Frame, probe_id: str, patient_id: str) -> StreamEvent:
    """The event that stores a frame of a recording."""
    ids = {"patient_id": patient_id, "recording_id": frame.recording_id, "probe_id": probe_id}
    match body := frame.body:
        case Samples():
            return SamplesReceived(
                **ids,
                sequence=frame.sequence,
                first_sample=body.first_sample,
                rows=body.rows,
                sample_type=body.sample_type,
                payload=body.payload,
            )
        case Start():
            return StreamStarted(
                **ids,
                protocol=body.protocol,
                layout=body.layout,
                probe_count=body.probe_count,
                offset_samples=body.offset_samples,
            )
        case End():
            return StreamEnded(**ids, sequence=frame.sequence, sample_count=body.sample_count)
    raise FrameRefused("malformed", "A status frame belongs on the status topic.")
