"""Stand-ins on loopback for a push service and a mail server, and a resolver that needs no DNS."""

import asyncio
import base64
import email
import email.policy
import json
import os
import socket

import http_ece
from aiohttp import web
from aiosmtpd.smtp import SMTP
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from mobile_api.notifications.addresses import AddressPolicy


async def no_dns(host):
    raise socket.gaierror("tests look up no names")


OFFLINE = AddressPolicy(resolve=no_dns)
LOOPBACK = AddressPolicy(("127.0.0.1",), no_dns)


def _text(raw):
    return base64.urlsafe_b64encode(raw).rstrip(b"=").decode()


class Browser:
    """Holds the keys that only a browser has, and what it has decrypted."""

    def __init__(self, endpoint):
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.auth = os.urandom(16)
        point = self.key.public_key().public_bytes(
            serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint
        )
        keys = {"p256dh": _text(point), "auth": _text(self.auth)}
        self.subscription = {"endpoint": endpoint, "expirationTime": None, "keys": keys}
        self.status = 201
        self.answer_headers = {}
        self.may_answer = asyncio.Event()
        self.may_answer.set()
        self.requests = []
        self.pushes = []

    async def receive(self, request):
        body = await request.read()
        self.requests.append(request.headers)
        await self.may_answer.wait()
        if self.status == 201:
            plain = http_ece.decrypt(body, private_key=self.key, auth_secret=self.auth)
            self.pushes.append(json.loads(plain))
        return web.Response(status=self.status, headers=self.answer_headers)


class _StandIn:
    """Keeps its port through an outage, so that no other program can take it."""

    down = False

    async def __aenter__(self):
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(self._connect, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *error):
        self._server.close()

    def _connect(self):
        return _HangUp() if self.down else self._protocol()


class _HangUp(asyncio.Protocol):
    def connection_made(self, transport):
        transport.abort()


class PushService(_StandIn):
    def __init__(self):
        self._browsers = []
        self._protocol = web.Server(lambda request: self._browser_at(request).receive(request))

    async def __aexit__(self, *error):
        await super().__aexit__()
        for browser in self._browsers:
            browser.may_answer.set()
        await self._protocol.shutdown()

    def new_browser(self, host="127.0.0.1"):
        self._browsers.append(Browser(f"http://{host}:{self.port}/{len(self._browsers)}"))
        return self._browsers[-1]

    def _browser_at(self, request):
        return self._browsers[int(request.path[1:])]


class MailServer(_StandIn):
    def __init__(self):
        self.letters = []
        self.refusals = {}
        self._sessions = []

    async def __aexit__(self, *error):
        await super().__aexit__()
        for session in self._sessions:
            if session.transport:
                session.transport.abort()

    @property
    def url(self):
        return f"smtp://127.0.0.1:{self.port}"

    def _protocol(self):
        self._sessions.append(SMTP(self, hostname="localhost"))
        return self._sessions[-1]

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        letter = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.letters.append((envelope.rcpt_tos, letter))
        return "250 OK"
