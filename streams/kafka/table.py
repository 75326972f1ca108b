"""The latest value of each key of a topic, in memory."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Generic, TypeVar

from aiokafka import AIOKafkaConsumer

from streams.kafka.cluster import Cluster, Topic

T = TypeVar("T")
POLL_MS = 500


class Table(Generic[T]):
    """Keep `follow` running for the table to stay current. Values are dropped at `max_age_s`."""

    def __init__(
        self, consumer: AIOKafkaConsumer, parse: Callable[[bytes], T], max_age_s: float
    ) -> None:
        self._consumer, self._parse, self._max_age_s = consumer, parse, max_age_s
        self._rows: dict[str, tuple[float, T]] = {}  # oldest first
        self._polled = asyncio.Condition()

    def get(self, key: str) -> T | None:
        row = self._rows.get(key)
        return row[1] if row else None

    def values(self) -> list[T]:
        return [value for _, value in self._rows.values()]

    async def expect(self, key: str, within_s: float) -> None:
        """Wait until `key` has a value, or the time is up."""
        with suppress(TimeoutError):
            async with asyncio.timeout(within_s), self._polled:
                await self._polled.wait_for(lambda: key in self._rows)

    async def follow(self) -> None:
        while True:
            await self.poll()

    async def poll(self) -> None:
        for records in (await self._consumer.getmany(timeout_ms=POLL_MS)).values():
            for record in records:
                self._rows.pop(key := record.key.decode(), None)
                if record.value:
                    self._rows[key] = record.timestamp / 1000, self._parse(record.value)
        expired = time.time() - self._max_age_s
        while self._rows and self._rows[oldest := next(iter(self._rows))][0] < expired:
            del self._rows[oldest]
        async with self._polled:
            self._polled.notify_all()


@asynccontextmanager
async def table_of(
    cluster: Cluster, topic: Topic, parse: Callable[[bytes], T], max_age_s: float = float("inf")
) -> AsyncIterator[Table[T]]:
    """A table that has read all that the topic held when this was called."""
    async with cluster.consuming() as consumer:
        partitions = await cluster.partitions_of(topic)
        consumer.assign(partitions)
        table = Table(consumer, parse, max_age_s)
        for partition, end in (await consumer.end_offsets(partitions)).items():
            while await consumer.position(partition) < end:
                await table.poll()
        yield table
