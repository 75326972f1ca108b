"""An MQTT connection that comes back by itself, for gateways and probes alike."""

import asyncio
import logging
import math
import random
import secrets
import socket
import ssl
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from gateway.endpoint import Endpoint
from gateway.mqtt_client import LeanClient, Receiver

KEEPALIVE_S = 30
CONNECT_TIMEOUT_S = 20.0
FIRST_RETRY_S, LAST_RETRY_S = 0.1, 3.0
_BAD_CREDENTIAL = ("Not authorized", "Bad user name or password")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Failure:
    """Why there is no connection. A `lasting` cause needs somebody to change a setting."""

    reason: str
    lasting: bool = False


class Link:
    """Stays subscribed to `topics` while `run` runs, and hands each message to `receive`.

    `changed` is called whenever the link comes up or an attempt fails.
    """

    def __init__(
        self,
        endpoint: Endpoint,
        topics: Sequence[str],
        receive: Receiver,
        changed: Callable[[], None],
        will: aiomqtt.Will | None = None,
    ) -> None:
        self.endpoint = endpoint
        self.failure: Failure | None = None
        self._topics, self._receive, self._changed, self._will = topics, receive, changed, will
        self._identifier = secrets.token_hex(11)  # whoever knew it could take the session over
        self._client: LeanClient | None = None
        self._attempted = False

    @property
    def up(self) -> bool:
        return self._client is not None

    def send(self, topic: str, payload: bytes) -> None:
        """Publish if the link is up. Nothing says that the message arrives."""
        if self._client:
            self._client.send(topic, payload)

    async def run(self) -> None:
        retry_s = FIRST_RETRY_S
        while True:
            try:
                await self._stay_connected()
            except (aiomqtt.MqttError, TimeoutError) as error:
                retry_s = FIRST_RETRY_S if self.failure is None else min(2 * retry_s, LAST_RETRY_S)
                self._report(_explain(error, self.endpoint))
            await asyncio.sleep(retry_s * random.uniform(0.5, 1))

    async def _stay_connected(self) -> None:
        client = self._new_client()
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT_S):
                await client.open()
                await self._subscribe(client)
            self._client = client
            self._report(None)
            await client.lost()
        finally:
            self._client = None
            client.hang_up()

    def _new_client(self) -> LeanClient:
        client = LeanClient(
            self.endpoint.host,
            self.endpoint.port,
            username=self.endpoint.username or None,
            password=self.endpoint.password or None,
            identifier=self._identifier,
            tls_context=self.endpoint.tls,
            will=self._will,
            keepalive=KEEPALIVE_S,
            timeout=math.inf,  # aiomqtt's own timeouts can swallow a cancellation
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
        client.receive = self._receive
        return client

    async def _subscribe(self, client: LeanClient) -> None:
        codes = await client.subscribe([(topic, 0) for topic in self._topics])
        if any(getattr(code, "is_failure", False) for code in codes):
            raise aiomqtt.MqttError("it refuses our subscriptions")

    def _report(self, failure: Failure | None) -> None:
        first_attempt = not self._attempted
        self._attempted = True
        # The link's owner raises a lasting failure of the first attempt as an error.
        if failure and failure != self.failure and not (failure.lasting and first_attempt):
            logger.warning("%s Trying again.", failure.reason)
        self.failure = failure
        self._changed()


def _explain(error: Exception, endpoint: Endpoint) -> Failure:
    broker = f"The broker at {endpoint.url}"
    if isinstance(error, MqttConnectError) and str(error.rc) in _BAD_CREDENTIAL:
        return Failure(
            f"{broker} refuses {endpoint.username or 'anonymous clients'}: the id is unknown, "
            "or its secret is wrong or revoked.",
            lasting=True,
        )
    if isinstance(cause := error.__context__, ssl.SSLCertVerificationError):
        return Failure(
            f"{broker} has a certificate that cannot be trusted: {cause.verify_message}.",
            lasting=True,
        )
    other = "does not use TLS, write mqtt://" if endpoint.tls else "uses TLS, write mqtts://"
    if isinstance(cause, ssl.SSLError | ConnectionResetError):
        return Failure(f"{broker} is out of reach: it hangs up. If it {other} in the address.")
    if isinstance(cause, OSError):
        return Failure(f"{broker} is out of reach: {cause.strerror or cause}.")
    if str(error):
        return Failure(f"{broker} is out of reach: {error}.")
    return Failure(f"{broker} is out of reach: it does not answer. If it {other} in the address.")
