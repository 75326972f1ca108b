"""Feeds the recording agents from this worker's share of the `frames` topic."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Collection, Sequence

from aiokafka import AIOKafkaConsumer, ConsumerRebalanceListener, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError

from storage.events.base import Event, Logged, RecordingEvent
from storage.events.recordings import RecordingScored, ScoringRefused
from storage.reading import PAGE
from streams.agents import AgentConfig, RecordingAgents
from streams.final_score import Subject
from streams.host import AgentHost
from streams.kafka.cluster import MESSAGE_BYTES
from streams.kafka.messages import Message, pack, unpack
from streams.kafka.publisher import Publisher
from streams.kafka.table import POLL_MS, Table
from streams.log_feed import LAG

logger = logging.getLogger(__name__)

COMMIT_EVERY_S = 1.0
LARGEST_RESULT_BYTES = MESSAGE_BYTES - 2**12  # the rest is for Kafka's own headers
_TOO_LARGE = (
    "The result is too large to pass through Kafka. The recording is kept; "
    "the operator can score it with `myoclock rebuild --rescore`."
)


def packed(event: Event, at: float) -> Message:
    """A result that Kafka would never take becomes a refusal; else it is retried for ever."""
    message = pack(event, at)
    if isinstance(event, RecordingScored) and len(message.value or b"") > LARGEST_RESULT_BYTES:
        ids = event.model_dump(include={"patient_id", "recording_id", "frames"})
        return pack(ScoringRefused(**ids, reason=_TOO_LARGE), at)
    return message


class WorkerFeed(ConsumerRebalanceListener):  # type: ignore[misc]
    """Commits no further than the start of the oldest unsettled recording of each partition.

    Whoever takes a partition over therefore replays every open recording from its first frame.
    What it derives again has the same ids, and the log drops it.
    """

    def __init__(self, publisher: Publisher, subjects: Table[Subject], config: AgentConfig) -> None:
        self._publisher, self._subjects = publisher, subjects
        self._agents = RecordingAgents(self, config, time.time)
        self._starts: dict[str, tuple[TopicPartition, int]] = {}
        self._handled: dict[TopicPartition, int] = {}
        self._generation = 0
        self._working = asyncio.Lock()

    async def run(self, host: AgentHost) -> None:
        await self._agents.start(host)
        cluster, committed_at = self._publisher.cluster, 0.0
        async with cluster.consuming(group_id=f"{cluster.prefix}.workers") as consumer:
            consumer.subscribe([cluster.name("frames")], listener=self)
            while True:
                fetched = await consumer.getmany(timeout_ms=POLL_MS, max_records=PAGE)
                generation = self._generation
                async with self._working:
                    if generation == self._generation:
                        await self._handle(fetched)
                if time.monotonic() - committed_at > COMMIT_EVERY_S:
                    await self._commit(consumer)
                    committed_at = time.monotonic()

    async def _handle(self, fetched: dict[TopicPartition, list[ConsumerRecord]]) -> None:
        batch: list[Logged] = []
        for partition, records in fetched.items():
            for logged in unpack(records):
                batch.append(logged)
                if isinstance(logged.event, RecordingEvent):
                    self._starts.setdefault(logged.event.recording_id, (partition, logged.position))
        LAG.labels("recordings").set(time.time() - batch[0].at if batch else 0)
        await self._agents.deliver(batch)
        self._handled |= {partition: found[-1].offset + 1 for partition, found in fetched.items()}

    async def _commit(self, consumer: AIOKafkaConsumer) -> None:
        unsettled, offsets = self._agents.unsettled(), dict(self._handled)
        self._starts = {key: start for key, start in self._starts.items() if key in unsettled}
        for partition, offset in self._starts.values():
            offsets[partition] = min(offsets[partition], offset)
        try:
            if offsets:
                await consumer.commit(offsets)
        except KafkaError as error:
            logger.warning("Offsets were not committed, so a successor replays more: %r", error)

    async def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        async with self._working:
            self._generation += 1
            self._agents.forget(lambda recording: True)
            self._starts, self._handled = {}, {}

    async def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        logger.info("This worker has partitions %s", sorted(p.partition for p in assigned))

    async def emit(self, events: Sequence[Event], position: int | None = None) -> None:
        await self._publisher.persist("derived", [packed(event, time.time()) for event in events])

    async def history(self, recording_id: str, before: int) -> AsyncIterator[list[Logged]]:
        """Nothing: the API node sends a recording again before it closes it."""
        pages: list[list[Logged]] = []
        for page in pages:
            yield page

    async def subject(self, patient_id: str) -> Subject:
        return self._subjects.get(patient_id) or Subject()
