"""Writes to Kafka, and says so only once every in-sync replica has the messages."""

import asyncio
import logging
from collections.abc import Sequence
from typing import Self

from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaError

from scoring.errors import InputError
from storage.store import StoreUnavailable
from streams.agents import RETRY_S
from streams.kafka.cluster import MESSAGE_BYTES, Cluster, Topic, stop_client
from streams.kafka.messages import Message

logger = logging.getLogger(__name__)

PATIENCE_S = 10.0


class Publisher:
    """An async context manager. `reachable` tells how the last attempt went."""

    def __init__(self, cluster: Cluster) -> None:
        self.cluster = cluster
        self.reachable = True

    async def __aenter__(self) -> Self:
        await self.cluster.create_topics()
        defaults = {"acks": "all", "enable_idempotence": True, "max_request_size": MESSAGE_BYTES}
        self._producer = AIOKafkaProducer(
            **(self.cluster.connection() | defaults | dict(self.cluster.producer))
        )
        try:
            await self._producer.start()
        except KafkaError as error:
            await stop_client(self._producer)
            raise InputError(
                f"Kafka at {self.cluster.url} refuses the producer: {error}. If it has no "
                "idempotent producer, set MYOCLOCK_KAFKA_PRODUCER as docs/cluster.md shows."
            ) from error
        return self

    async def __aexit__(self, *error: object) -> None:
        await stop_client(self._producer)

    async def publish(self, topic: Topic, messages: Sequence[Message]) -> None:
        """Raises `StoreUnavailable` unless all were stored. Some may have been, all the same."""
        name, sent = self.cluster.name(topic), []
        try:
            async with asyncio.timeout(PATIENCE_S):
                for key, value, partition in messages:
                    sent.append(await self._producer.send(name, value, key.encode(), partition))
                await asyncio.gather(*sent)
        except (KafkaError, TimeoutError) as error:
            self.reachable = False
            for future in sent:
                future.cancel()
            raise StoreUnavailable(f"Kafka did not take a message: {error!r}.") from error
        self.reachable = True

    async def persist(self, topic: Topic, messages: Sequence[Message]) -> None:
        """Publish, waiting for as long as Kafka is out of reach."""
        while messages:
            try:
                await self.publish(topic, messages)
                return
            except StoreUnavailable as error:
                logger.error("%s Trying again.", error)
                await asyncio.sleep(RETRY_S)
