"""One client's socket as amqtt sees it, with the limits on size and silence that amqtt lacks."""

import asyncio
from collections.abc import Awaitable, Callable
from ssl import SSLObject

from amqtt.adapters import ReaderAdapter, WriterAdapter

from gateway.wire.limits import MAX_PACKET_BYTES

LONGEST_SILENCE_S = 300.0
UNSENT_BYTES = 16 * 2**20  # beyond this, a slow reader's messages are dropped
UNROUTED_PACKETS = 32  # beyond this, a fast writer is not read
_PAUSE_S = 0.005
_PLAIN_PUBLISH = 0x30  # at QoS 0 and not retained


class Connection(ReaderAdapter, WriterAdapter):
    """`username` and `key` are set once the client has signed in."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.username = ""
        self.key = b""
        self.silence_s = LONGEST_SILENCE_S
        self.unrouted: Callable[[], int] = lambda: 0
        self.relay: Callable[[str, bytes], Awaitable[None]] | None = None
        self._reader, self._writer = reader, writer
        self._packet, self._position = b"", 0

    async def next_packet(self, most_bytes: int) -> tuple[bytes, bytes]:
        """The next packet's fixed header, and its rest. Raises `ConnectionError` if too long."""
        header, length = await self._reader.readexactly(1), 0
        for shift in (0, 7, 14, 21):
            header += await self._reader.readexactly(1)
            length |= (header[-1] & 0x7F) << shift
            if header[-1] < 0x80:
                break
        if header[-1] >= 0x80 or length > most_bytes:
            raise ConnectionAbortedError("The packet is too long.")
        return header, await self._reader.readexactly(length)

    def put_back(self, packet: bytes) -> None:
        """Make `packet` the next that amqtt reads."""
        self._packet, self._position = packet, 0

    async def read(self, n: int = -1) -> bytes:
        if n and self._position >= len(self._packet):
            await self._await_packet()
        start, self._position = self._position, self._position + max(n, 0)
        if n < 0 or self._position > len(self._packet):
            self.abort()
            raise ConnectionResetError
        return self._packet[start : self._position]

    async def _await_packet(self) -> None:
        """Wait for a packet that is amqtt's business. Plain publications go to `relay` instead."""
        try:
            while True:
                await asyncio.sleep(0)
                while self.unrouted() > UNROUTED_PACKETS and not self._writer.is_closing():
                    await asyncio.sleep(_PAUSE_S)
                async with asyncio.timeout(self.silence_s):
                    header, body = await self.next_packet(MAX_PACKET_BYTES)
                if header[0] != _PLAIN_PUBLISH or self.relay is None:
                    return self.put_back(header + body)
                topic = body[2 : 2 + int.from_bytes(body[:2])].decode(errors="replace")
                await self.relay(topic, header + body)
        except (OSError, EOFError):
            self.put_back(b"")

    def write(self, data: bytes) -> None:
        transport = self._writer.transport
        if not transport.is_closing() and transport.get_write_buffer_size() < UNSENT_BYTES:
            transport.write(data)

    async def drain(self) -> None:
        """Never wait, so that one stalled client holds up no other."""

    def abort(self) -> None:
        if not self._writer.is_closing():
            self._writer.transport.abort()

    async def close(self) -> None:
        self.abort()

    def feed_eof(self) -> None:
        self.abort()

    def get_peer_info(self) -> tuple[str, int] | None:
        peer = self._writer.get_extra_info("peername")
        return (peer[0], peer[1]) if peer else None

    def get_ssl_info(self) -> SSLObject | None:
        return None
