"""Takes frames from the broker, commits them in batches, and only then acknowledges them."""

import asyncio
import logging
from collections import Counter
from contextlib import AsyncExitStack
from typing import Self

from gateway import metrics
from gateway.endpoint import Endpoint
from gateway.ledger import Ledger
from gateway.link import Link
from gateway.service.admission import Admission
from gateway.service.commands import Commands
from gateway.service.inbox import Arrival, Inbox
from gateway.service.presence import Presence
from gateway.service.replies import HOLD_FRAMES, Replies
from gateway.tasks import for_ever, running
from gateway.wire.frames import Frame, StreamEvent
from gateway.wire.limits import MAX_PACKET_BYTES, FrameRefused
from gateway.wire.topics import EVERY_PROBE, in_shared_group, split_topic, topic
from scoring.errors import InputError
from storage.enrolment import PROBE_ID
from storage.store import StoreUnavailable

QUEUE_BYTES = 64 * 2**20
PROBE_QUEUE_BYTES = 2 * MAX_PACKET_BYTES
STATUS_QUEUE_BYTES, PROBE_STATUS_BYTES = 2**22, 2**14
BATCH_FRAMES = 256
COMMIT_EVERY_S = 0.05  # unless a probe is catching up

logger = logging.getLogger(__name__)

_Admitted = tuple[Frame, StreamEvent]


class Gateway:
    """An async context manager. Entering waits for the first attempt to reach the broker.

    A refused credential or certificate is an `InputError` then; anything else is tried for ever.
    With `shared`, gateways on one broker split the frames; without, each stores them all.
    """

    def __init__(self, ledger: Ledger, endpoint: Endpoint, *, shared: bool = True) -> None:
        self._ledger = ledger
        frames, status = topic(EVERY_PROBE, "frames"), topic(EVERY_PROBE, "status")
        topics = in_shared_group(frames, endpoint.password) if shared else frames, status
        self._attempted = asyncio.Event()
        self._link = Link(endpoint, topics, self._receive, self._attempted.set)
        self._frames = Inbox(QUEUE_BYTES, PROBE_QUEUE_BYTES)
        self._statuses = Inbox(STATUS_QUEUE_BYTES, PROBE_STATUS_BYTES)
        self._admission = Admission(ledger)
        self._replies = Replies(self._link.send)
        self._commands = Commands(ledger, self._link.send)
        self._presence = Presence(ledger, self._commands, self._link.send)
        self._storing = True

    @property
    def connected(self) -> bool:
        return self._link.up

    async def __aenter__(self) -> Self:
        steps = (
            self._link.run,
            self._store_frames,
            self._answer_statuses,
            self._replies.flush_later,
            self._commands.follow,
            self._presence.sweep,
        )
        async with AsyncExitStack() as exits:
            await exits.enter_async_context(running(*map(for_ever, steps)))
            await self._attempted.wait()
            if (failure := self._link.failure) and failure.lasting:
                raise InputError(failure.reason)
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._exits.aclose()

    def _receive(self, name: str, message: bytes) -> None:
        probe_id, channel = split_topic(name)
        inbox = self._frames if channel == "frames" else self._statuses
        if not PROBE_ID.fullmatch(probe_id):
            metrics.REFUSALS.labels("topic").inc()
        elif not inbox.put(Arrival(probe_id, message, self._ledger.clock())):
            metrics.DEFERRED.labels("overload").inc()

    async def _store_frames(self) -> None:
        arrivals = await self._frames.take(BATCH_FRAMES)
        metrics.QUEUED_BYTES.set(self._frames.size)
        loop = asyncio.get_running_loop()
        next_commit = loop.time() + COMMIT_EVERY_S
        admitted: list[_Admitted] = []
        for probe_id, message, _ in arrivals:
            try:
                admitted.append(await self._admission.admit(probe_id, message))
            except FrameRefused as refusal:
                self._replies.refuse(probe_id, refusal)
        if admitted:
            await self._commit(admitted)
        most_of_one = max(Counter(arrival.probe_id for arrival in arrivals).values())
        behind = most_of_one >= HOLD_FRAMES or len(arrivals) == BATCH_FRAMES
        await asyncio.sleep(0 if behind else next_commit - loop.time())

    async def _commit(self, admitted: list[_Admitted]) -> None:
        try:
            await self._ledger.append([event for _, event in admitted])
        except StoreUnavailable as error:
            if self._storing:
                logger.warning("Frames are not acknowledged, so probes keep them. %s", error)
            metrics.DEFERRED.labels("storage").inc(len(admitted))
            self._admission.forget()
            self._storing = False
        except Exception as error:
            await self._commit_apart(admitted, error)
        else:
            metrics.FRAMES.inc(len(admitted))
            self._replies.acknowledge([(event.probe_id, frame) for frame, event in admitted])
            self._storing = True

    async def _commit_apart(self, admitted: list[_Admitted], error: Exception) -> None:
        """Halve the batch until the frame that storage trips over is alone."""
        if half := len(admitted) // 2:
            await self._commit(admitted[:half])
            await self._commit(admitted[half:])
        else:
            metrics.DEFERRED.labels("error").inc()
            probe_id = admitted[0][1].probe_id
            logger.error(
                "A frame of probe %s cannot be stored: %s.", probe_id, type(error).__name__
            )

    async def _answer_statuses(self) -> None:
        """Probes are answered side by side, so that their changes share a commit."""
        latest = {arrival.probe_id: arrival for arrival in await self._statuses.take(BATCH_FRAMES)}
        await asyncio.gather(*map(self._answer_status, latest.values()))

    async def _answer_status(self, arrival: Arrival) -> None:
        try:
            await self._presence.hear(arrival)
        except FrameRefused as refusal:
            self._replies.refuse(arrival.probe_id, refusal)
