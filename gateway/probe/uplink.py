"""A probe's conversation with the gateway: status, frames out of the buffer, and replies."""

import asyncio
import logging
import time
from collections.abc import Callable

import aiomqtt

from gateway.endpoint import Endpoint
from gateway.link import Link
from gateway.probe.buffer import Buffer, Buffered
from gateway.probe.clock import ServerClock
from gateway.probe.window import Window
from gateway.wire.bodies import Status
from gateway.wire.frames import NO_PAIRING, NO_RECORDING, Frame, encode
from gateway.wire.messages import Ack, Command, Refusal, State, parse_message
from gateway.wire.topics import TO_PROBE, topic
from scoring.errors import InputError
from storage.enrolment import probe_key

STATUS_EVERY_S = 15.0
ASK_AGAIN_S = 1.0
TICK_S = 0.25

logger = logging.getLogger(__name__)


class Uplink:
    """Empties `buffer` into the gateway while `link.run` and `keep_time` run.

    Attributes:
        pairing: the last pairing number heard, in this process or an earlier one.
        answered: whether a gateway has answered since the link came up.
        states: how many status frames were answered.
    """

    def __init__(self, endpoint: Endpoint, buffer: Buffer) -> None:
        self.buffer, self.window, self.clock = buffer, Window(buffer), ServerClock()
        self.pairing = int(noted) if (noted := buffer.noted("pairing")) else None
        self.answered, self.states = False, 0
        self.recording_id = NO_RECORDING
        self.battery_pct: int | None = None
        self.on_command: Callable[[Command], None] = lambda command: None
        self.on_ack: Callable[[list[Buffered]], None] = lambda frames: None
        self._probe_id, self._key = endpoint.username, probe_key(endpoint.password)
        self._next_status_at = 0.0
        self._fault: str | None = None
        self._news = asyncio.Event()
        will = aiomqtt.Will(topic(self._probe_id, "status"), self._status(online=False))
        topics = [topic(self._probe_id, channel) for channel in TO_PROBE]
        self.link = Link(endpoint, topics, self._receive, self._link_changed, will)

    def queue(self, frame: Frame) -> None:
        self.buffer.add(frame.recording_id, frame.sequence, frame.pairing, encode(frame))
        self._send_fresh()

    def send_status(self) -> None:
        self._next_status_at = time.monotonic() + ASK_AGAIN_S
        self.link.send(topic(self._probe_id, "status"), self._status(online=True))

    async def until(self, condition: Callable[[], object]) -> None:
        """Wait for `condition`. Raises `InputError` if waiting cannot help."""
        while not condition():
            if (failure := self.link.failure) and failure.lasting:
                raise InputError(failure.reason)
            if self._fault:
                raise InputError(self._fault)
            self._news.clear()
            await self._news.wait()

    async def keep_time(self) -> None:
        while True:
            await asyncio.sleep(TICK_S)
            if time.monotonic() >= self._next_status_at:
                self.send_status()
            for data in self.window.overdue(time.monotonic()):
                self._send_frame(data)
            self._news.set()

    def _status(self, online: bool) -> bytes:
        status = Status(time.monotonic_ns() // 1000, online, self.battery_pct)
        return self._key + encode(Frame(self.recording_id, self.pairing or NO_PAIRING, 0, status))

    def _send_frame(self, data: bytes) -> None:
        self.link.send(topic(self._probe_id, "frames"), self._key + data)

    def _send_fresh(self) -> None:
        for data in self.window.fresh(time.monotonic()) if self.answered else ():
            self._send_frame(data)

    def _link_changed(self) -> None:
        self.answered = False
        self.window.rewind()
        self.send_status()
        self._news.set()

    def _receive(self, _topic: str, payload: bytes) -> None:
        try:
            match message := parse_message(payload):
                case Ack():
                    self.on_ack(self.window.acknowledge(message, time.monotonic()))
                case State():
                    self._take_state(message)
                case Refusal():
                    self._take_refusal(message)
                case _ if message:
                    self.on_command(message)
            self._send_fresh()
        except InputError as buffer_fault:
            self._fault = str(buffer_fault)
        self._news.set()

    def _take_state(self, state: State) -> None:
        self.clock.observe(state, time.monotonic())
        self.answered, self._fault = True, None
        self.states += 1
        self._next_status_at = time.monotonic() + STATUS_EVERY_S
        self.learn_pairing(state.pairing)

    def learn_pairing(self, pairing: int) -> None:
        if pairing != self.pairing:
            self.pairing = pairing
            self.buffer.note("pairing", str(pairing))

    def _take_refusal(self, refusal: Refusal) -> None:
        frame = self.window.in_flight(refusal.recording_id, refusal.sequence)
        if refusal.code in ("unauthorized", "version"):
            self._fault = f"The gateway refuses {self._probe_id}. {refusal.reason}"
        elif frame and refusal.code == "pairing" and frame.pairing == self.pairing:
            # Either we or this gateway have yet to hear of a change. Ask, and resend as usual.
            self._next_status_at = min(self._next_status_at, time.monotonic())
        elif frame:
            logger.warning("Recording %s was refused. %s", frame.recording_id, refusal.reason)
            self.window.set_aside(frame.recording_id, refusal.reason)
