"""The gateway's ledger in the cluster mode: it appends to Kafka and looks up in its topics."""

import time
from collections.abc import AsyncIterator, Sequence

from gateway.ledger import COMMAND_MEMORY_S, ProbeRecord
from storage.events.base import Event, Logged
from streams.kafka.messages import pack, unpack
from streams.kafka.publisher import Publisher
from streams.kafka.table import Table

ENROLMENT_DELAY_S = 3.0  # a probe may connect before the news of its enrolment is here


class KafkaLedger:
    """A `gateway.ledger.Ledger`. What it looks up trails the API node by a moment."""

    def __init__(
        self, publisher: Publisher, probes: Table[ProbeRecord], owners: Table[str]
    ) -> None:
        self._publisher, self._probes, self._owners = publisher, probes, owners

    def clock(self) -> float:
        return time.time()

    async def append(self, events: Sequence[Event]) -> None:
        await self._publisher.publish("frames", [pack(event, self.clock()) for event in events])

    async def probe(self, probe_id: str, *, fresh: bool = False) -> ProbeRecord | None:
        if fresh and self._probes.get(probe_id) is None:
            await self._probes.expect(probe_id, ENROLMENT_DELAY_S)
        return self._probes.get(probe_id)

    async def owner(self, recording_id: str) -> str | None:
        return self._owners.get(recording_id)

    async def online_probes(self) -> list[str]:
        return [record.probe_id for record in self._probes.values() if record.online]

    async def commands(self) -> AsyncIterator[Logged]:
        cluster = self._publisher.cluster
        async with cluster.consuming() as consumer:
            consumer.assign(await cluster.partitions_of("commands"))
            async for record in consumer:
                if record.timestamp / 1000 > self.clock() - COMMAND_MEMORY_S:
                    for logged in unpack([record]):
                        yield logged
