"""amqtt with Myoclock's topic rules, and a short way from publisher to subscriber."""

from functools import partial

from amqtt.broker import Broker
from amqtt.contexts import Action, BrokerConfig, ListenerConfig, ListenerType
from amqtt.mqtt.publish import PublishPacket
from amqtt.session import Session

from gateway import metrics
from gateway.broker.connection import Connection
from gateway.ledger import Ledger
from gateway.wire.topics import FROM_PROBE, TO_PROBE, of_every_probe, split_topic, unshared
from storage.enrolment import GATEWAY_USERNAME

_LISTENER = "default"


def permitted(username: str, topic: str, action: Action) -> bool:
    """A probe has its own four topics, each one way. The gateway has the other ends."""
    probe_id, channel = split_topic(topic)
    publishing = action == Action.PUBLISH
    if username == GATEWAY_USERNAME:
        return channel in (TO_PROBE if publishing else FROM_PROBE)
    return probe_id == username and channel in (FROM_PROBE if publishing else TO_PROBE)


class Router(Broker):
    """Serves connections that have signed in. It retains nothing, and delivers at QoS 0.

    amqtt spends several tasks on a message, prints its payload for a debug line, and tries it on
    every subscription. So messages are routed here, and those at QoS 0 never enter amqtt at all.
    """

    def __init__(self, ledger: Ledger) -> None:
        listeners = {_LISTENER: ListenerConfig(type=ListenerType.EXTERNAL)}
        super().__init__(BrokerConfig(listeners=listeners, plugins={}))
        self._ledger = ledger
        self.connections: dict[str | None, Connection] = {}

    async def serve(self, client_id: str, connection: Connection) -> None:
        """Run the session of `connection`, whose CONNECT packet names `client_id`."""
        self.connections[client_id] = connection
        connection.unrouted = partial(self._unrouted, client_id)
        connection.relay = partial(self._relay, connection)
        try:
            await self.external_connected(connection, connection, _LISTENER)
        finally:
            connection.abort()
            await self._cleanup_session(client_id)
            del self.connections[client_id]

    def _unrouted(self, client_id: str) -> int:
        entry = self.sessions.get(client_id)
        return entry[0].delivered_message_queue.qsize() if entry else 0

    async def _authenticate(self, session: Session, _: ListenerConfig) -> bool:
        return session.client_id in self.connections

    async def _topic_filtering(self, session: Session, topic: str, action: Action) -> bool:
        return await self._allows(self.connections[session.client_id], topic, action)

    async def _allows(self, connection: Connection, topic: str, action: Action) -> bool:
        if not permitted(connection.username, topic, action):
            metrics.REFUSALS.labels("topic").inc()
            return False
        return await self._still_valid(connection)

    async def _still_valid(self, connection: Connection) -> bool:
        """Ends the connection of a probe whose credential has been revoked or replaced."""
        if connection.username == GATEWAY_USERNAME:
            return True
        record = await self._ledger.probe(connection.username)
        if record and record.accepts(connection.key):
            return True
        connection.abort()
        return False

    async def add_subscription(self, subscription: tuple[str, int], session: Session) -> int:
        return await super().add_subscription((unshared(subscription[0]), 0), session)

    async def retain_message(self, *message: object, **options: object) -> None:
        """A retained frame would be health data outside the log."""

    async def _broadcast_message(
        self,
        session: Session | None,
        topic: str | None,
        data: bytes | bytearray | None,
        force_qos: int | None = None,
    ) -> None:
        packet = PublishPacket.build(topic or "", bytes(data or b""), None, False, 0, False)
        await self._deliver(topic or "", packet.to_bytes())

    async def _relay(self, publisher: Connection, topic: str, packet: bytes) -> None:
        if await self._allows(publisher, topic, Action.PUBLISH):
            await self._deliver(topic, packet)

    async def _deliver(self, topic: str, packet: bytes) -> None:
        for name in (topic, of_every_probe(topic)):
            for subscriber, _ in tuple(self.subscriptions.get(name, ())):
                connection = self.connections.get(subscriber.client_id)
                if connection and await self._still_valid(connection):
                    connection.write(packet)
