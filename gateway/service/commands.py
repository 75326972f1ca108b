"""Turns requests in the log into commands, and repeats them for probes that missed them."""

from gateway.ledger import COMMAND_MEMORY_S, Ledger, ProbeRecord
from gateway.service.replies import Send
from gateway.wire.frames import NO_PAIRING
from gateway.wire.messages import Command, StartCommand, StopCommand
from gateway.wire.topics import topic
from storage.events.recordings import RecordingRequested, RecordingStopRequested

START_VALID_S = 60.0  # later than this, nobody is waiting for the recording any more
JOINT_START_LEAD_S = 1.0  # time for the command to reach every probe of a recording


class Commands:
    """`follow` must be kept running."""

    def __init__(self, ledger: Ledger, send: Send) -> None:
        self._ledger, self._send = ledger, send
        self._starts: dict[str, tuple[float, RecordingRequested]] = {}  # by probe
        self._stopped_at: dict[str, float] = {}  # by recording, oldest first

    async def follow(self) -> None:
        async for logged in self._ledger.commands():
            if isinstance(event := logged.event, RecordingRequested):
                await self._start(event, logged.at)
            elif isinstance(event, RecordingStopRequested):
                await self._stop(event, logged.at)

    def remind(self, record: ProbeRecord, recording_id: str) -> None:
        """Repeat what a probe has not acted on, given the recording that it says it is making."""
        if recording_id in self._stopped_at:
            self._tell(record, StopCommand(recording_id=recording_id))
        if pending := self._starts.get(record.probe_id):
            at, request = pending
            over = request.recording_id in self._stopped_at or not self._recent(at)
            if over or request.recording_id == recording_id:
                del self._starts[record.probe_id]
            elif record.patients.get(record.pairing or NO_PAIRING) == request.patient_id:
                self._tell(record, _start_command(request, at, record))

    async def _start(self, request: RecordingRequested, at: float) -> None:
        for probe_id in request.probe_ids if self._recent(at) else ():
            self._starts[probe_id] = at, request
            if record := await self._ledger.probe(probe_id, fresh=True):
                self.remind(record, recording_id="")

    async def _stop(self, request: RecordingStopRequested, at: float) -> None:
        self._stopped_at[request.recording_id] = at
        while self._stopped_at[oldest := next(iter(self._stopped_at))] < at - COMMAND_MEMORY_S:
            del self._stopped_at[oldest]
        for probe_id in request.probe_ids if self._recent(at) else ():
            if record := await self._ledger.probe(probe_id):
                self._tell(record, StopCommand(recording_id=request.recording_id))

    def _recent(self, at: float) -> bool:
        return self._ledger.clock() - at < START_VALID_S

    def _tell(self, record: ProbeRecord, command: Command) -> None:
        if not record.revoked:
            self._send(topic(record.probe_id, "commands"), command.pack())


def _start_command(request: RecordingRequested, at: float, record: ProbeRecord) -> StartCommand:
    muscles = dict(zip(request.probe_ids, request.muscles, strict=False))
    lead_s = JOINT_START_LEAD_S if len(request.probe_ids) > 1 else 0
    return StartCommand(
        recording_id=request.recording_id,
        pairing=record.pairing or NO_PAIRING,
        protocol=request.protocol,
        muscle=muscles.get(record.probe_id, ""),
        purpose=request.purpose,
        probe_count=len(request.probe_ids),
        start_us=round((at + lead_s) * 1e6),
    )
