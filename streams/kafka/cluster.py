"""Where Kafka is, which topics Myoclock keeps there, and how clients are set up."""

import asyncio
import re
import ssl
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError, TopicAlreadyExistsError, for_code

from scoring.errors import InputError

Topic = Literal["frames", "derived", "commands", "probes", "patients", "owners", "alerts"]

RETENTION_S = 7 * 24 * 3600
STOP_WITHIN_S = 5.0
MESSAGE_BYTES = 2 * 2**20  # above the largest frame
_DAY_MS = str(24 * 3600 * 1000)
# Kafka frees whole segments only, so they are rolled daily for erased data to go on time.
_DELETED = {"retention.ms": str(RETENTION_S * 1000), "segment.ms": _DAY_MS}
_COMPACTED = {"cleanup.policy": "compact", "max.compaction.lag.ms": _DAY_MS}
_SETTINGS: dict[Topic, dict[str, str]] = {
    "frames": _DELETED | {"max.message.bytes": str(MESSAGE_BYTES)},
    "derived": _DELETED | {"max.message.bytes": str(MESSAGE_BYTES)},
    "commands": _DELETED,
    "owners": _DELETED,
    "alerts": _DELETED,
    "probes": _COMPACTED,
    "patients": _COMPACTED,
}
_PARTITIONED = ("frames", "derived", "alerts")


async def stop_client(client: AIOKafkaConsumer | AIOKafkaProducer) -> None:
    """Do not wait long for a broker that is out of reach: what it lacks was never acknowledged."""
    with suppress(TimeoutError):
        await asyncio.wait_for(client.stop(), STOP_WITHIN_S)


@dataclass(frozen=True)
class Cluster:
    """A Kafka cluster at `kafka://HOST:PORT[,HOST:PORT...]`, or `kafkas://` for TLS.

    `client`, `producer` and `consumer` hold further arguments for aiokafka's classes; the first
    applies to all of them. `replication` of None means 3, or every broker if there are fewer.
    """

    url: str
    prefix: str = "myoclock"
    partitions: int = 12
    replication: int | None = None
    client: Mapping[str, Any] = field(default_factory=dict, repr=False)
    producer: Mapping[str, Any] = field(default_factory=dict)
    consumer: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not re.fullmatch(r"kafkas?://[^/@,\s]+:\d{1,5}(,[^/@,\s]+:\d{1,5})*", self.url):
            raise InputError("The Kafka address must read kafka://HOST:PORT or kafkas://HOST:PORT.")
        for port in re.findall(r":(\d+)(?:,|$)", self.url):
            if not 0 < int(port) <= 65535:
                raise InputError(f"The Kafka address has port {port}, but needs 1 to 65535.")

    def name(self, topic: Topic) -> str:
        return f"{self.prefix}.{topic}"

    def connection(self) -> dict[str, Any]:
        scheme, _, servers = self.url.partition("://")
        options: dict[str, Any] = {"bootstrap_servers": servers, "client_id": self.prefix}
        if scheme == "kafkas":
            options |= {"security_protocol": "SSL", "ssl_context": ssl.create_default_context()}
        return options | dict(self.client)

    async def create_topics(self) -> None:
        """Create the topics that are missing. Also tells at start-up if Kafka is out of reach."""
        admin = AIOKafkaAdminClient(**self.connection())
        try:
            await admin.start()
            replication = self.replication or min(
                len((await admin.describe_cluster())["brokers"]), 3
            )
            existing = set(await admin.list_topics())
            for topic in _SETTINGS:
                if self.name(topic) not in existing:
                    await self._create(admin, topic, replication)
        except KafkaError as error:
            raise InputError(f"Kafka at {self.url} cannot be used: {error}") from error
        finally:
            await admin.close()

    async def _create(self, admin: AIOKafkaAdminClient, topic: Topic, replication: int) -> None:
        partitions = self.partitions if topic in _PARTITIONED else 1
        settings = _SETTINGS[topic] | {"min.insync.replicas": str(min(replication, 2))}
        new = NewTopic(self.name(topic), partitions, replication, topic_configs=settings)
        for _, code, *_ in (await admin.create_topics([new])).topic_errors:
            if code not in (0, TopicAlreadyExistsError.errno):
                raise for_code(code)(new.name)

    @asynccontextmanager
    async def consuming(self, **options: Any) -> AsyncIterator[AIOKafkaConsumer]:
        """A consumer that commits nothing by itself."""
        defaults = {
            "enable_auto_commit": False,
            "auto_offset_reset": "earliest",
            "max_partition_fetch_bytes": MESSAGE_BYTES,
        }
        arguments = self.connection() | defaults | options | dict(self.consumer)
        consumer = AIOKafkaConsumer(**arguments)
        try:
            await consumer.start()
            yield consumer
        finally:
            await stop_client(consumer)

    async def partitions_of(self, *topics: Topic) -> list[TopicPartition]:
        admin = AIOKafkaAdminClient(**self.connection())
        try:
            await admin.start()
            described = await admin.describe_topics([self.name(topic) for topic in topics])
        finally:
            await admin.close()
        return [
            TopicPartition(topic["topic"], partition["partition"])
            for topic in described
            for partition in topic["partitions"]
        ]
