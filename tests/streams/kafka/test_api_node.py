"""What the API node sends to Kafka and takes from it. `tests/system` runs it on a broker."""

from types import SimpleNamespace

from gateway.tasks import running
from storage.events.base import Logged, PatientErased
from storage.events.recordings import EventSetAside, RecordingClosed
from storage.log import EventLog
from storage.projections.recordings import get_recording
from storage.reading import consumer_position, iter_events
from storage.store import Store
from streams.kafka import inbound, outbound
from streams.kafka.messages import unpack
from tests.support.frames import PATIENT, RECORDING, bursts, frames_of
from tests.support.waiting import eventually

FRAMES = frames_of(bursts(2))


class Topics:
    """Stands in for a `Publisher`, and keeps what goes to `frames`."""

    def __init__(self):
        self.cluster, self.frames = self, []

    async def partitions_of(self, topic):
        return []

    async def persist(self, topic, messages):
        if topic == "frames":
            records = [SimpleNamespace(value=message.value, offset=0) for message in messages]
            self.frames += [logged.event for logged in unpack(records)]


def closing(frames):
    return RecordingClosed(patient_id=PATIENT, recording_id=RECORDING, frames=frames)


def copy(log, events):
    inbound._copy(log, [Logged(0, 1.0, event) for event in events], {})


async def test_a_recording_that_is_closed_again_is_resent_without_its_first_closing(tmp_path):
    topics = Topics()
    async with Store(tmp_path) as store:
        *_, first = await store.append([*FRAMES[:2], closing(2)])
        await store.transact(lambda log: log.advance(outbound.CONSUMER, first.position))
        *_, last = await store.append([*FRAMES[2:4], closing(4)])

        async def relayed():
            return await store.query(consumer_position, outbound.CONSUMER) == last.position

        async with running(outbound.Relay(store, topics, None).run()):
            await eventually(relayed)
    assert topics.frames == [*FRAMES[:4], closing(4)]


def test_an_event_that_the_log_cannot_take_is_set_aside_and_blocks_nobody(tmp_path):
    unfit = FRAMES[-1].model_copy(update={"sequence": 2**70})
    with EventLog(tmp_path) as log:
        copy(log, [unfit, *FRAMES])
        assert get_recording(log.db, RECORDING).whole
        assert [one.event.agent for one in iter_events(log.db, types=[EventSetAside])] == ["kafka"]


def test_an_erasure_is_repeated_in_the_transaction_that_reads_it(tmp_path):
    with EventLog(tmp_path) as log:
        copy(log, [*FRAMES[:2], PatientErased(erased_id=PATIENT), *FRAMES[2:]])
        assert [one.event for one in iter_events(log.db)] == [PatientErased(erased_id=PATIENT)]


def test_frames_for_another_patients_recording_are_dropped_aloud(tmp_path, caplog):
    with EventLog(tmp_path) as log:
        copy(log, FRAMES[:2])
        copy(log, frames_of(bursts(2), patient_id="other"))
        assert [one.event for one in iter_events(log.db)] == FRAMES[:2]
    (warning,) = caplog.messages
    assert RECORDING in warning
