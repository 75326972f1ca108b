"""Runs the probe client in a terminal: says what it does, and stops in good order on a signal."""

import asyncio
import logging
import os
import signal
import threading
from collections.abc import Awaitable, Callable
from pathlib import Path

import typer
from rich.console import Console

from gateway.endpoint import Endpoint
from gateway.probe import Live, Probe, Source, StartCommand
from myoclock.probe_sources import Opener

INTERRUPTED = 130


def default_buffer(probe_id: str) -> Path:
    state = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return Path(state) / "myoclock" / f"{probe_id}.buffer"


class _Teller(logging.Handler):
    def __init__(self, tell: Callable[[str], None]) -> None:
        super().__init__(logging.WARNING)
        self._tell = tell

    def emit(self, record: logging.LogRecord) -> None:
        self._tell(record.getMessage())


class Session:
    """Progress goes to stderr. Only the id of a recording that has arrived goes to stdout."""

    def __init__(
        self, endpoint: Endpoint, buffer: Path | None, battery_pct: int | None, realtime: bool
    ) -> None:
        self._buffer = buffer or default_buffer(endpoint.username)
        self._probe = Probe(endpoint, self._buffer, battery_pct=battery_pct, on_ack=self._count)
        self._endpoint, self._realtime = endpoint, realtime
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._progress = self._console.status("Connecting")
        self._stored = 0
        self._live = False

    def send(self, source: Source, protocol: str) -> None:
        async def work() -> None:
            hint = " Press Ctrl-C to end the recording." if self._live else ""
            self._tell(f"Sending {protocol} to {self._endpoint.url}.{hint}")
            recording_id = await self._probe.send(source, protocol, realtime=self._realtime)
            self._tell(f"The server has the whole recording ({self._stored} frames).")
            print(recording_id)

        self._live = isinstance(source, Live)
        self._run(work)

    def obey(self, opener: Opener) -> None:
        def open_source(command: StartCommand) -> Source:
            self._tell(f"Recording {command.recording_id}: {command.protocol} {command.muscle}")
            return opener(command.protocol, command.muscle, command.purpose)

        async def work() -> None:
            await self._probe.ready()
            self._tell(f"Connected to {self._endpoint.url}. Start a test in the app; Ctrl-C quits.")
            self._progress.update("Waiting")
            await self._probe.obey(open_source, realtime=self._realtime)

        self._run(work)

    def send_buffered(self) -> None:
        async def work() -> None:
            if not self._probe.backlog:
                self._tell("Nothing is buffered. To record, give a FILE, --twin-age or --lsl.")
                return
            await self._probe.drain()
            self._tell(f"The server has taken {self._stored} buffered frames.")

        self._run(work)

    def _run(self, work: Callable[[], Awaitable[None]]) -> None:
        teller, logger = _Teller(self._tell), logging.getLogger("gateway")
        logger.addHandler(teller)
        try:
            with self._progress:
                asyncio.run(self._connected(work))
        except asyncio.CancelledError:
            if backlog := self._probe.backlog:
                self._tell(f"{backlog} frames wait in {self._buffer}. The next run sends them.")
            raise typer.Exit(INTERRUPTED) from None
        finally:
            logger.removeHandler(teller)

    async def _connected(self, work: Callable[[], Awaitable[None]]) -> None:
        async with self._probe:
            if threading.current_thread() is threading.main_thread():
                for number in (signal.SIGINT, signal.SIGTERM):
                    loop, task = asyncio.get_running_loop(), asyncio.current_task()
                    loop.add_signal_handler(number, self._interrupt, task)
            if self._probe.backlog:
                self._tell(f"{self._probe.backlog} frames of an earlier run go first.")
            await work()

    def _interrupt(self, task: asyncio.Task[None] | None) -> None:
        """A live recording has no end of its own, so the first signal gives it one."""
        if self._live:
            self._live = False
            self._probe.stop()
            self._tell("Ending the recording. Press Ctrl-C again to leave the rest in the buffer.")
        elif task:
            task.cancel()

    def _count(self, recording_id: str, sequence: int) -> None:
        self._stored += 1
        self._progress.update(f"{self._stored} frames stored, {self._probe.backlog} on their way")

    def _tell(self, text: str) -> None:
        self._console.print(text)
