"""Copies what gateways and workers wrote to Kafka into the API node's log."""

import logging
from functools import partial

from aiokafka import ConsumerRecord, TopicPartition

from storage.events.base import Logged, PatientErased, RecordingEvent
from storage.log import EventLog
from storage.projections.recordings import get_recording
from storage.reading import PAGE, consumer_position, has_event
from storage.schema import is_unavailable
from storage.store import Store
from streams.kafka.cluster import Cluster
from streams.kafka.messages import unpack
from streams.kafka.table import POLL_MS
from streams.log_feed import LAG, persist
from streams.set_aside import reported, set_aside

logger = logging.getLogger(__name__)


async def copy_into_log(cluster: Cluster, store: Store) -> None:
    """Run until cancelled. Offsets are kept in the log, and commit with the events they cover."""
    async with cluster.consuming() as consumer:
        partitions = await cluster.partitions_of("frames", "derived")
        consumer.assign(partitions)
        for partition in partitions:
            if offset := await store.query(consumer_position, _consumer(partition)):
                consumer.seek(partition, offset)
        while True:
            fetched = await consumer.getmany(timeout_ms=POLL_MS, max_records=PAGE)
            batch = [logged for records in fetched.values() for logged in unpack(records)]
            LAG.labels("kafka").set(store.clock() - batch[0].at if batch else 0)
            if fetched:
                await persist(store, partial(_copy, batch=batch, fetched=fetched))
            if any(isinstance(logged.event, PatientErased) for logged in batch):
                await store.scrub()


def _consumer(partition: TopicPartition) -> str:
    return f"kafka:{partition.topic}:{partition.partition}"


def _copy(
    log: EventLog, batch: list[Logged], fetched: dict[TopicPartition, list[ConsumerRecord]]
) -> None:
    owners: dict[str, str] = {}
    contested: set[str] = set()
    for logged in batch:
        if isinstance(event := logged.event, RecordingEvent):
            # Gateways learn of owners a moment late and forget them in time; the log knows.
            if event.recording_id not in owners:
                known = get_recording(log.db, event.recording_id)
                owners[event.recording_id] = known.patient_id if known else event.patient_id
            if owners[event.recording_id] != event.patient_id:
                contested.add(event.recording_id)
                continue
        _take(log, logged)
    for recording_id in sorted(contested):
        logger.warning("Dropped events for recording %s: it is another patient's.", recording_id)
    for partition, records in fetched.items():
        log.advance(_consumer(partition), records[-1].offset + 1)


def _take(log: EventLog, logged: Logged) -> None:
    event = logged.event
    try:
        # A log that was restored from a backup learns here of the erasures made since.
        if isinstance(event, PatientErased) and not has_event(log.db, event):
            log.erase(event.erased_id)
        else:
            log.append([event], at=logged.at)
    except Exception as error:
        if is_unavailable(error):
            raise
        log.append(reported([set_aside("kafka", event, error)]))
