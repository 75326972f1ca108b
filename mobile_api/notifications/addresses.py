"""Which push addresses the server may call. A user supplies them, so none may be internal."""

import asyncio
import re
import socket
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from yarl import URL

from scoring.errors import InputError

Resolver = Callable[[str], Awaitable[Sequence[str]]]

LOOK_UP_TIMEOUT_S = 5.0
_INTERNAL_ENDINGS = ("localhost", "local", "localdomain", "internal", "lan", "home", "corp", "arpa")
# Two labels or more, the last not a number: a resolver may read "127.1" or "1.0x1" as an address.
_PUBLIC_NAME = re.compile(r"([a-z0-9_-]{1,63}\.)+[a-z][a-z0-9-]{1,62}")
_NAT64 = ip_network("64:ff9b::/96")
_UNICAST_V6 = ip_network("2000::/3")
_PROTOCOL_V4 = ip_network("192.0.0.0/24")  # older Pythons call most of it global


class UnresolvedHost(Exception):
    """The name has no address just now."""


async def system_resolver(host: str) -> list[str]:
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


@dataclass(frozen=True)
class Destination:
    """A checked URL. Connect to `addresses` alone, since a second look-up may answer otherwise."""

    url: URL
    addresses: Sequence[str]


@dataclass(frozen=True)
class AddressPolicy:
    """`allowed` holds the operator's exceptions, each "host" or "host:port"."""

    allowed: tuple[str, ...] = ()
    resolve: Resolver = system_resolver

    async def check(self, endpoint: str) -> Destination:
        """Judge `endpoint` by its text and its name's addresses, without connecting to it.

        Raises:
            InputError: it may not be called.
            UnresolvedHost: its text passes, but its addresses are not known.
        """
        url, host = _parse(endpoint)
        literal = _address_in(host)
        if self._excepts(host, url.port):
            return Destination(url, [host] if literal else await self._look_up(host))
        if url.scheme != "https" or url.port != 443:
            raise InputError("The push address must use https on its usual port.")
        if literal or _is_public_name(host):
            addresses = [host] if literal else await self._look_up(host)
            if all(_is_public(_address_in(address)) for address in addresses):
                return Destination(url, addresses)
        raise InputError("The push address must name a public host.")

    def _excepts(self, host: str, port: int | None) -> bool:
        bracketed = f"[{host}]" if ":" in host else host
        spellings = (host, bracketed, f"{bracketed}:{port}")
        return any(entry.strip().lower() in spellings for entry in self.allowed)

    async def _look_up(self, host: str) -> Sequence[str]:
        try:
            async with asyncio.timeout(LOOK_UP_TIMEOUT_S):
                addresses = await self.resolve(host)
        except (OSError, UnicodeError) as error:
            raise UnresolvedHost from error
        if not addresses:
            raise UnresolvedHost
        return addresses


def _parse(endpoint: str) -> tuple[URL, str]:
    """Read the URL with the library that will call it, so that both see the same host."""
    malformed = InputError("The push address must be a plain https URL, with no user name.")
    if not re.fullmatch(r"[!-\[\]-~]+", endpoint):  # printable ASCII, but no backslash
        raise malformed
    try:
        url = URL(endpoint, encoded=True)
        host, port = url.raw_host, url.port
    except (ValueError, IndexError):
        raise malformed from None
    if url.scheme not in ("http", "https") or not host or not port or "@" in url.raw_authority:
        raise malformed
    return url, host.lower().removesuffix(".")


def _address_in(text: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(text)
    except ValueError:
        return None


def _is_public_name(host: str) -> bool:
    return bool(_PUBLIC_NAME.fullmatch(host)) and host.rpartition(".")[2] not in _INTERNAL_ENDINGS


def _is_public(address: IPv4Address | IPv6Address | None) -> bool:
    if isinstance(address, IPv6Address):
        if address in _NAT64:
            return _is_public(IPv4Address(address.packed[-4:]))
        tunnelled = address.sixtofour or address.teredo
        return address in _UNICAST_V6 and address.is_global and not (tunnelled or address.scope_id)
    if address is None or address in _PROTOCOL_V4:
        return False
    return address.is_global and not address.is_multicast
