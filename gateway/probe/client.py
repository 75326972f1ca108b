"""A probe: sends recordings of its own accord, or when the server asks."""

import asyncio
import logging
import re
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, closing, contextmanager
from pathlib import Path
from typing import Self

from gateway.endpoint import Endpoint
from gateway.probe.buffer import Buffer, Buffered
from gateway.probe.recorder import Recorder, Take
from gateway.probe.sources import Source
from gateway.probe.uplink import Uplink
from gateway.tasks import running
from gateway.wire.frames import NO_RECORDING
from gateway.wire.messages import Command, StartCommand
from scoring.errors import InputError
from scoring.protocols import parse_protocol
from storage.enrolment import PROBE_ID
from storage.events.base import new_id

ASK_PAIRING_S = 3.0
COMMANDS_KEPT = 64

logger = logging.getLogger(__name__)

SourceFactory = Callable[[StartCommand], Source]


class Probe:
    """An async context manager that stays connected, and empties its buffer whenever it can.

    `buffer` is the file for frames that await acknowledgement; without one they stay in memory.
    `on_ack` hears the recording id and sequence number of each frame that is safe on the server.
    """

    def __init__(
        self,
        endpoint: Endpoint,
        buffer: Path | None = None,
        *,
        battery_pct: int | None = None,
        on_ack: Callable[[str, int], None] = lambda recording_id, sequence: None,
    ) -> None:
        if not PROBE_ID.fullmatch(endpoint.username):
            raise InputError(f"{endpoint.username!r} is not a probe id.")
        self._endpoint, self._path = endpoint, buffer
        self._battery_pct, self._on_ack = battery_pct, on_ack
        self._commanded: StartCommand | None = None
        self._takes: dict[str, Take] = {}
        self._obeyed: deque[str | None] = deque(maxlen=COMMANDS_KEPT)

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as exits:
            buffer = exits.enter_context(closing(Buffer(self._path)))
            self._uplink = uplink = Uplink(self._endpoint, buffer)
            uplink.on_ack, uplink.on_command = self._acknowledged, self._take_command
            self._obeyed.append(buffer.noted("obeyed"))
            self.report_battery(self._battery_pct)
            await exits.enter_async_context(running(uplink.link.run(), uplink.keep_time()))
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._exits.aclose()

    @property
    def backlog(self) -> int:
        """The frames that await acknowledgement, leaving out those of refused recordings."""
        waiting, refused = self._uplink.buffer.waiting, self._uplink.window.refused
        return sum(count for recording, count in waiting.items() if recording not in refused)

    def report_battery(self, battery_pct: int | None) -> None:
        if battery_pct is not None and not 0 <= battery_pct <= 100:
            raise InputError(f"battery_pct is {battery_pct}, but must be 0 to 100.")
        self._uplink.battery_pct = battery_pct
        self._uplink.send_status()

    async def ready(self) -> None:
        """Wait until a gateway has answered."""
        await self._uplink.until(lambda: self._uplink.answered)

    async def drain(self) -> None:
        """Wait until every buffered frame is acknowledged or refused."""
        await self._uplink.until(lambda: not self.backlog)

    def stop(self) -> None:
        """End the present recording in good order."""
        for take in self._takes.values():
            take.stop.set()

    async def send(
        self,
        source: Source,
        protocol: str,
        *,
        realtime: bool = False,
        recording_id: str | None = None,
    ) -> str:
        """Send one recording, and return its id once the server has all of it.

        A source that is not `Live` goes as fast as it is taken, or at its own rate if `realtime`.
        Raises `InputError` if the probe or the recording is refused; its frames stay buffered.
        """
        uplink, recording_id = self._uplink, recording_id or new_id()
        if not re.fullmatch("[0-9a-f]{32}", recording_id):
            raise InputError(f"recording_id is {recording_id!r}, but must be 32 hex digits.")
        take = Take(recording_id, await self._pairing(), parse_protocol(protocol), realtime)
        with self._making(take):
            await Recorder(uplink, take, source).record()
        refused = uplink.window.refused
        await uplink.until(
            lambda: recording_id in refused or not uplink.buffer.waiting[recording_id]
        )
        if recording_id in refused:
            raise InputError(f"The gateway refused the recording. {refused[recording_id]}")
        return recording_id

    async def obey(self, factory: SourceFactory, *, realtime: bool = True) -> None:
        """Record whenever the server asks, until cancelled. `factory` runs in a thread.

        A recording lasts until its stop command, the next start command, or the source's end.
        """
        uplink = self._uplink
        while True:
            await uplink.until(lambda: self._commanded and uplink.clock.known)
            command, self._commanded = self._commanded, None
            assert command
            try:
                await self._carry_out(command, factory, realtime)
            except InputError as error:
                logger.warning("Recording %s broke off. %s", command.recording_id, error)

    async def _carry_out(
        self, command: StartCommand, factory: SourceFactory, realtime: bool
    ) -> None:
        uplink, count = self._uplink, command.probe_count
        origin_s = uplink.clock.local_s(command.start_us) if count > 1 else None
        take = Take(
            command.recording_id, command.pairing, command.protocol, realtime, count, origin_s
        )
        self._obeyed.append(take.recording_id)
        uplink.buffer.note("obeyed", take.recording_id)
        uplink.learn_pairing(take.pairing)
        with self._making(take):
            uplink.send_status()
            source = await asyncio.to_thread(factory, command)
            await Recorder(uplink, take, source).record()

    @contextmanager
    def _making(self, take: Take) -> Iterator[None]:
        self._takes[take.recording_id], self._uplink.recording_id = take, take.recording_id
        try:
            yield
        finally:
            del self._takes[take.recording_id]
            self._uplink.recording_id = next(reversed(self._takes), NO_RECORDING)

    def _take_command(self, command: Command) -> None:
        """Commands may come more than once."""
        recording_id = command.recording_id
        if not isinstance(command, StartCommand):
            if take := self._takes.get(recording_id):
                take.stop.set()
            elif self._commanded and self._commanded.recording_id == recording_id:
                self._commanded = None
        elif recording_id not in self._obeyed:
            self._commanded = command
            for take in self._takes.values():
                if take.recording_id in self._obeyed:
                    take.stop.set()

    async def _pairing(self) -> int:
        """The pairing number as of now, or the last one known if the gateway is out of reach."""
        uplink, asked_at = self._uplink, time.monotonic()
        states = uplink.states

        def settled() -> bool:
            unreachable = uplink.link.failure and not uplink.link.failure.lasting
            overdue = time.monotonic() - asked_at > ASK_PAIRING_S
            return uplink.states > states or bool(uplink.pairing and (unreachable or overdue))

        uplink.send_status()
        await uplink.until(settled)
        if not uplink.pairing:
            raise InputError(
                f"Probe {self._endpoint.username} is not paired with a patient. "
                "Enter its pairing code in the app."
            )
        return uplink.pairing

    def _acknowledged(self, frames: list[Buffered]) -> None:
        for frame in frames:
            self._on_ack(frame.recording_id, frame.sequence)
