"""The agents that turn frames into rolling features and scores, the same on either feed."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from prometheus_client import Counter, Gauge

from scoring.mfa import MfaModel
from storage.codec import Unreadable
from storage.events.base import Event, Logged, PatientErased, RecordingEvent
from storage.events.recordings import (
    RecordingClosed,
    RecordingRequested,
    SamplesReceived,
    StreamEnded,
    StreamStarted,
)
from storage.log import Clock
from storage.reading import PAGE
from streams.final_score import ScoreJob, Subject
from streams.host import AgentHost
from streams.monitors import Monitors
from streams.scorers import Scorers
from streams.set_aside import reported
from streams.tracking import OpenRecording

logger = logging.getLogger(__name__)
OPEN = Gauge("myoclock_open_recordings", "Recordings that the agents are following")
SCORED = Counter("myoclock_recordings_scored", "Recordings that the agents have settled")

INPUTS = (
    RecordingRequested,
    StreamStarted,
    SamplesReceived,
    StreamEnded,
    RecordingClosed,
    PatientErased,
)
SCORERS = 2  # at least, so that one long recording does not hold up every score
SCORE_BACKLOG = 256
RETRY_S = 1.0
LIVE_S = 2.0  # an open recording counts as live for this long after a frame


class Feed(Protocol):
    """What the agents need from the log or from Kafka."""

    async def emit(self, events: Sequence[Event], position: int | None = None) -> None:
        """Make `events` durable, in order, and with them `position` where the feed keeps one."""

    def history(self, recording_id: str, before: int) -> AsyncIterator[list[Logged]]:
        """A recording's inputs before a position, as far as the feed can look them up."""

    async def subject(self, patient_id: str) -> Subject: ...


@dataclass(frozen=True)
class AgentConfig:
    """`models` of None are the shipped ones. A recording is closed after `close_after_s` quiet."""

    models: Sequence[MfaModel] | None = None
    close_after_s: float = 900.0
    scoring_processes: int = 0


class RecordingAgents:
    """The `features` agent follows open recordings, and hands whole ones to the `scores` agent."""

    def __init__(self, feed: Feed, config: AgentConfig, clock: Clock) -> None:
        self._feed, self._config, self._clock = feed, config, clock
        self._open: dict[str, OpenRecording] = {}
        self._scoring: set[tuple[str, int]] = set()
        self._scorers = Scorers(config.scoring_processes, config.models)
        self._monitors = Monitors(own_process=config.scoring_processes > 0)
        self._failure: BaseException | None = None

    async def start(self, host: AgentHost) -> None:
        host.on_stop(self._scorers.close)
        host.on_stop(self._monitors.close)
        self._monitors.warm_up()
        self._features = await host.start("features", self._follow)
        self._scores = await host.start(
            "scores",
            self._score,
            concurrency=max(self._config.scoring_processes, SCORERS),
            backlog=SCORE_BACKLOG,
        )

    async def deliver(self, batch: list[Logged]) -> None:
        """Return once the feed has the rolling features of `batch`. Its scores may come later."""
        if self._failure:
            raise self._failure
        while True:
            try:
                return await self._features.deliver(batch)
            except OSError as error:
                logger.error("No room for samples in the temporary folder: %s", error.strerror)
                self.forget(lambda recording: True)
                await asyncio.sleep(RETRY_S)

    def unsettled(self) -> set[str]:
        """The recordings whose events a successor would have to replay."""
        return {*self._open, *(recording_id for recording_id, _ in self._scoring)}

    def forget(self, condition: Callable[[OpenRecording], bool]) -> None:
        self._open = {key: state for key, state in self._open.items() if not condition(state)}

    async def _follow(self, batch: list[Logged]) -> None:
        now = self._clock()
        inputs = [(await self._state_for(logged, now), logged) for logged in batch]
        if inputs:
            await self._fold(inputs, batch[-1].position)
        erased = {item.event.erased_id for item in batch if isinstance(item.event, PatientErased)}
        stale_at = now - 2 * self._config.close_after_s
        self.forget(lambda state: state.patient_id in erased or state.touched_at < stale_at)
        for state in dict.fromkeys(state for state, _ in inputs):
            if state and state.due and state.recording_id in self._open:
                await self._hand_over(state)
        OPEN.set(len(self._open))

    async def _fold(
        self, inputs: list[tuple[OpenRecording | None, Logged]], position: int | None = None
    ) -> None:
        derived = [event for state, logged in inputs if state for event in state.take(logged)]
        touched = dict.fromkeys(state for state, _ in inputs if state)
        async for windows in self._monitors.advance(touched):
            derived += windows
            if len(derived) > PAGE:
                await self._feed.emit(reported(derived))
                derived = []
        await self._feed.emit(reported(derived), position)

    async def _state_for(self, logged: Logged, now: float) -> OpenRecording | None:
        event = logged.event
        if not isinstance(event, RecordingEvent | Unreadable):
            return None
        if event.patient_id is None or event.recording_id is None:
            return None
        state = self._open.get(event.recording_id)
        if state is None:
            self._scorers.warm_up()
            state = OpenRecording(event.patient_id, event.recording_id, logged.at, now)
            async for page in self._feed.history(event.recording_id, logged.position):
                state.started_at = min(state.started_at, page[0].at)
                await self._fold([(state, past) for past in page])
            self._open[event.recording_id] = state
        state.touched_at = now
        return state

    async def _hand_over(self, state: OpenRecording) -> None:
        self._open.pop(state.recording_id, None)
        if (key := (state.recording_id, state.frames)) not in self._scoring:
            self._scoring.add(key)
            (await self._scores.post(state.job())).add_done_callback(self._note_failure)

    async def _score(self, job: ScoreJob) -> None:
        subject = await self._feed.subject(job.patient_id)
        since = self._clock() - LIVE_S
        live = sum(state.touched_at > since for state in self._open.values())
        await self._feed.emit(reported(await self._scorers.score(job, subject, live)))
        self._scoring.discard((job.recording_id, job.frames))
        SCORED.inc()
        logger.info("Recording %s settled.", job.recording_id)

    def _note_failure(self, handled: asyncio.Future[None]) -> None:
        """The feed failed under a score. Stop at the next batch; a restart replays the job."""
        self._failure = self._failure or handled.exception()
