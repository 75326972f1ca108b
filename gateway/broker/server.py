"""The embedded broker's listeners. A client signs in here, before amqtt hears of it."""

import asyncio
import errno
import hmac
import logging
import os
import secrets
import ssl
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from amqtt.adapters import BufferReader
from amqtt.contexts import Action
from amqtt.errors import AMQTTError, CodecError, MQTTError, NoDataError
from amqtt.mqtt.connack import NOT_AUTHORIZED, ConnackPacket
from amqtt.mqtt.connect import ConnectPacket

from gateway import metrics
from gateway.broker.connection import LONGEST_SILENCE_S, Connection
from gateway.broker.routing import Router, permitted
from gateway.endpoint import Endpoint
from gateway.ledger import Ledger
from scoring.errors import InputError
from storage.enrolment import GATEWAY_USERNAME, PROBE_ID, probe_key
from storage.tls import server_context

LOOPBACK = "127.0.0.1"
SIGN_IN_S = 10.0
CONNECT_BYTES = 4096
_BROKEN_CLIENT = (OSError, EOFError, ValueError, AMQTTError, CodecError, MQTTError, NoDataError)

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class BrokerSettings:
    """Port 0 picks a free one. With a certificate (PEM), probes must use TLS."""

    host: str = LOOPBACK
    port: int = 1883
    cert_file: Path | None = None
    key_file: Path | None = None


class EmbeddedBroker:
    """An async context manager. Probes connect to `url`, the gateway to `gateway_endpoint`."""

    port: int
    url: str
    gateway_endpoint: Endpoint

    def __init__(self, ledger: Ledger, settings: BrokerSettings) -> None:
        self._ledger, self._settings = ledger, settings
        self._gateway_secret = secrets.token_hex(24)
        self._clients: dict[asyncio.Task[None], Connection] = {}
        self._named: dict[tuple[str, str], Connection] = {}
        self._exits = AsyncExitStack()

    async def __aenter__(self) -> Self:
        logging.getLogger("amqtt").setLevel(logging.ERROR)  # below that, it logs payloads
        logging.getLogger("transitions").setLevel(logging.WARNING)
        host = self._settings.host
        tls = server_context(self._settings.cert_file, self._settings.key_file)
        async with AsyncExitStack() as exits:
            self._router = Router(self._ledger)
            await self._router.start()
            exits.push_async_callback(self._router.shutdown)
            exits.push_async_callback(self._end_clients)
            self.port = await self._listen(exits, host, self._settings.port, tls)
            inner_port = await self._listen(exits, LOOPBACK, 0, None)
            self._exits = exits.pop_all()
        self.url = Endpoint(host, self.port, tls=tls).url
        self.gateway_endpoint = Endpoint(
            LOOPBACK, inner_port, GATEWAY_USERNAME, self._gateway_secret
        )
        return self

    async def __aexit__(self, *error: object) -> None:
        await self._exits.aclose()

    async def _listen(
        self, exits: AsyncExitStack, host: str, port: int, tls: ssl.SSLContext | None
    ) -> int:
        try:
            server = await asyncio.start_server(self._accept, host, port, ssl=tls, limit=2**18)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error
            flag = "--mqtt-port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "--host"
            raise InputError(
                f"The MQTT broker cannot listen on {host}:{port}: {cause}. "
                f"Choose another with {flag}."
            ) from error
        exits.callback(server.close)
        return int(server.sockets[0].getsockname()[1])

    async def _end_clients(self) -> None:
        await asyncio.sleep(0)
        while self._clients:
            for connection in self._clients.values():
                connection.abort()
            await asyncio.wait(self._clients)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = Connection(reader, writer)
        task = asyncio.create_task(self._serve(connection))
        self._clients[task] = connection
        task.add_done_callback(self._clients.pop)

    async def _serve(self, connection: Connection) -> None:
        try:
            with suppress(*_BROKEN_CLIENT):
                async with asyncio.timeout(SIGN_IN_S):
                    packet = b"".join(await connection.next_packet(CONNECT_BYTES))
                connect = await ConnectPacket.from_stream(BufferReader(packet))
                if await self._may_connect(connect):
                    await self._hand_over(connect, connection)
                else:
                    metrics.REFUSALS.labels("unauthorized").inc()
                    connection.write(ConnackPacket.build(0, NOT_AUTHORIZED).to_bytes())
        finally:
            connection.abort()

    async def _may_connect(self, connect: ConnectPacket) -> bool:
        """amqtt would publish a will on any topic, so the will is checked here too."""
        username, key = connect.username or "", probe_key(connect.password or "")
        if connect.will_flag and not permitted(username, connect.will_topic or "", Action.PUBLISH):
            return False
        if username == GATEWAY_USERNAME:
            return hmac.compare_digest(key, probe_key(self._gateway_secret))
        if not PROBE_ID.fullmatch(username):
            return False
        record = await self._ledger.probe(username, fresh=True)
        if record and not record.accepts(key):
            logger.warning("Probe %s tried a wrong or revoked secret.", username)
        return bool(record and record.accepts(key))

    async def _hand_over(self, connect: ConnectPacket, connection: Connection) -> None:
        """Give amqtt a clean session under a new id, so that no client can take another's."""
        connection.username = connect.username or ""
        connection.key = probe_key(connect.password or "")
        connection.silence_s = 1.5 * connect.keep_alive or LONGEST_SILENCE_S
        name = connection.username, connect.client_id or ""
        if earlier := self._named.get(name):
            earlier.abort()
        self._named[name] = connection
        connect.client_id = client_id = secrets.token_hex(11)
        connect.clean_session_flag, connect.keep_alive = True, 0
        connection.put_back(connect.to_bytes())
        try:
            await self._router.serve(client_id, connection)
        finally:
            if self._named.get(name) is connection:
                del self._named[name]
