"""A store, a broker and a gateway on loopback, with probes and plain MQTT clients to try them."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

import numpy as np

from gateway.broker import BrokerSettings, EmbeddedBroker
from gateway.endpoint import Endpoint
from gateway.link import Link
from gateway.probe import Probe
from gateway.service import Gateway
from gateway.sqlite_ledger import SqliteLedger
from gateway.tasks import running
from gateway.wire.bodies import End
from gateway.wire.frames import Frame, encode
from gateway.wire.messages import Ack, Refusal, parse_message
from gateway.wire.packing import Packer, describe
from gateway.wire.topics import TO_PROBE, topic
from scoring.recording import Recording
from storage.assembly import assemble
from storage.enrolment import enrol_probe, pair_probe, probe_key, unpair_probe
from storage.events.base import new_id
from storage.projections.probes import get_probe
from storage.reading import iter_events
from storage.store import Store
from tests.support.waiting import eventually


def noise(seconds=1.0, channels=2, seed=0, rate_hz=1000):
    """A recording of whole numbers."""
    shape = channels, round(seconds * rate_hz)
    return Recording(np.random.default_rng(seed).integers(-500, 500, shape), rate_hz)


def frames_of(recording, pairing, recording_id=None):
    recording_id, start = recording_id or new_id(), describe(recording, "cyclic")
    samples = [body for block in Packer(start, 0.125).bodies(recording) for body in block]
    bodies = [start, *samples, End(recording.samples)]
    return [Frame(recording_id, pairing, number, body) for number, body in enumerate(bodies)]


@dataclass
class Device:
    id: str
    secret: str
    patient_id: str | None = None
    pairing: int | None = None


class Wire:
    """A plain MQTT client that sends what it is told to, and keeps what it hears."""

    def __init__(self, endpoint, topics, will=None):
        self.heard, self.attempts = [], 0
        self.key, self.probe_id = probe_key(endpoint.password), endpoint.username
        self.link = Link(endpoint, topics, self._hear, self._count, will)

    def _hear(self, name, payload):
        self.heard.append((name, payload))

    def _count(self):
        self.attempts += 1

    def send(self, *frames, channel="frames"):
        for frame in frames:
            data = frame if isinstance(frame, bytes) else encode(frame)
            self.link.send(topic(self.probe_id, channel), self.key + data)

    def messages(self, kind):
        parsed = (parse_message(payload) for _, payload in self.heard)
        return [message for message in parsed if isinstance(message, kind)]

    def acked(self):
        return {
            (ack.recording_id, sequence)
            for ack in self.messages(Ack)
            for first, last in ack.sequences
            for sequence in range(first, last + 1)
        }

    async def deliver(self, *frames):
        self.send(*frames)
        await eventually(lambda: self.acked() >= {(f.recording_id, f.sequence) for f in frames})

    async def refusal_of(self, frame, channel="frames"):
        before = len(self.messages(Refusal))
        self.send(frame, channel=channel)
        return (await eventually(lambda: self.messages(Refusal)[before:]))[0]


class Rig:
    """On the embedded broker, unless a `tests.support.mosquitto.Mosquitto` is given."""

    def __init__(self, folder, mosquitto=None, settings=None, **store_options):
        self.mosquitto, self.store = mosquitto, Store(folder / "data", **store_options)
        self.settings = settings or BrokerSettings(port=0)
        self._exits, self._served = AsyncExitStack(), AsyncExitStack()

    async def __aenter__(self):
        async with AsyncExitStack() as exits:
            await exits.enter_async_context(self.store)
            exits.push_async_callback(self.stop)
            await self.start()
            self._exits = exits.pop_all()
        return self

    async def __aexit__(self, *error):
        await self._exits.aclose()

    async def start(self):
        enter = self._served.enter_async_context
        self.ledger = await enter(SqliteLedger(self.store))
        self.broker = self.mosquitto or await enter(EmbeddedBroker(self.ledger, self.settings))
        self.settings = BrokerSettings(**vars(self.settings) | {"port": self.broker.port})
        self.gateway = await enter(Gateway(self.ledger, self.broker.gateway_endpoint))

    async def stop(self):
        """Stop the gateway, and the broker if it is the embedded one."""
        await self._served.aclose()

    async def device(self, patient_id=None):
        """A new probe, paired with `patient_id` or with a new patient."""
        enrolment = await self.store.transact(enrol_probe)
        if self.mosquitto:
            await asyncio.to_thread(self.mosquitto.allow, enrolment.probe_id, enrolment.secret)
        device = Device(enrolment.probe_id, enrolment.secret)
        await self.hand_over(device, patient_id or new_id())
        return device

    async def hand_over(self, device, patient_id):
        await self.store.transact(lambda log: unpair_probe(log, device.id))
        await self.store.transact(lambda log: pair_probe(log, device.id, patient_id))
        device.patient_id, device.pairing = patient_id, (await self.row(device)).pairing

    async def row(self, device):
        return await self.store.query(get_probe, device.id)

    def endpoint(self, device):
        return Endpoint.parse(self.broker.url, device.id, device.secret)

    def probe(self, device, buffer=None, **options):
        return Probe(self.endpoint(device), buffer, **options)

    @asynccontextmanager
    async def wire(self, device, topics=None, will=None):
        """A `Wire` after its first attempt to connect."""
        own = [topic(device.id, channel) for channel in TO_PROBE]
        wire = Wire(self.endpoint(device), topics or own, will)
        async with running(wire.link.run()):
            await eventually(lambda: wire.attempts)
            yield wire

    async def events(self, *types, **filters):
        def read(db):
            return [logged.event for logged in iter_events(db, types=types, **filters)]

        return await self.store.query(read)

    async def whole(self, recording_id):
        """The recording, once all of it is in the log."""

        async def arrived():
            assembly = await self.store.query(assemble, recording_id)
            return assembly.whole and assembly.recording()[0]

        return await eventually(arrived)
