"""Sending one Web Push message (RFC 8030), encrypted for its browser (RFC 8291)."""

import json
import socket
import time
from collections.abc import Sequence

import aiohttp
from aiohttp.abc import AbstractResolver, ResolveResult
from cryptography.hazmat.primitives.asymmetric import ec

from mobile_api.notifications.addresses import AddressPolicy, Destination, UnresolvedHost
from mobile_api.notifications.messages import ALERTS_PATH, Message, TryLater, Undeliverable
from scoring.errors import InputError
from storage.projections.channels import Subscription

KEPT_FOR_S = 3 * 86400  # by the push service, for a phone that is off
SIGNATURE_LASTS_S = 12 * 3600
LONGEST_TITLE = 120


class SubscriptionGone(Undeliverable):
    """The push service no longer knows this browser."""


class _Pinned(AbstractResolver):
    """Gives the addresses that were checked, whatever the name resolves to by now."""

    def __init__(self, addresses: Sequence[str]) -> None:
        self._addresses = addresses

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        return [
            ResolveResult(
                hostname=host,
                host=address,
                port=port,
                family=socket.AF_INET6 if ":" in address else socket.AF_INET,
                proto=0,
                flags=socket.AI_NUMERICHOST,
            )
            for address in self._addresses
        ]

    async def close(self) -> None:
        """There is nothing to release."""


class Pusher:
    """`contact` is the URL or mailto: address at which a push service can reach the operator."""

    def __init__(
        self, key: ec.EllipticCurvePrivateKey, contact: str, policy: AddressPolicy
    ) -> None:
        self._key = key
        self._contact = contact
        self._policy = policy

    async def send(self, message: Message, subscription: Subscription) -> None:
        try:
            destination = await self._policy.check(subscription.endpoint)
            status = await self._post(destination, message, subscription)
        except InputError as refusal:
            raise Undeliverable(str(refusal)) from None
        except (UnresolvedHost, aiohttp.ClientError, OSError) as error:
            raise TryLater(type(error).__name__) from None
        answer = f"The push service answered {status}."
        if status in (404, 410):
            raise SubscriptionGone(answer)
        # A refused signature (401, 403) is the operator's to mend: a wrong clock, say.
        if status >= 500 or status in (401, 403, 408, 429):
            raise TryLater(answer)
        if status >= 300:
            raise Undeliverable(answer)

    async def _post(self, to: Destination, message: Message, subscription: Subscription) -> int:
        headers = {
            "Content-Encoding": "aes128gcm",
            "TTL": str(KEPT_FOR_S),
            "Urgency": "high",
            "Topic": message.alert_id,  # replaces an earlier one that has not reached the phone
            **self._signature(str(to.url.origin())),
        }
        body = _encrypted(message, subscription)
        connector = aiohttp.TCPConnector(resolver=_Pinned(to.addresses), force_close=True)
        async with (
            aiohttp.ClientSession(connector=connector) as client,
            client.post(to.url, data=body, headers=headers, allow_redirects=False) as response,
        ):
            return response.status

    def _signature(self, audience: str) -> dict[str, str]:
        from py_vapid import Vapid02

        signer = Vapid02(self._key, conf={"no-strict": True})
        expires = int(time.time()) + SIGNATURE_LASTS_S
        return dict(signer.sign({"aud": audience, "sub": self._contact, "exp": expires}))


def _encrypted(message: Message, subscription: Subscription) -> bytes:
    from pywebpush import WebPusher

    content = {
        "title": message.about[:LONGEST_TITLE] or "Myoclock",
        "body": message.discreet,
        "url": ALERTS_PATH,
        "tag": message.alert_id,
    }
    keys = {"p256dh": subscription.p256dh, "auth": subscription.auth}
    pusher = WebPusher({"endpoint": subscription.endpoint, "keys": keys})
    return bytes(pusher.encode(json.dumps(content).encode(), "aes128gcm")["body"])
