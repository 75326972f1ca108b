"""A probe that only sends, since real ones do not share the server's cores.

With an MQTT library, the load takes twice the CPU. The gateway's answers arrive as usual, and are
thrown away.
"""

import asyncio
import struct
import time

from gateway.endpoint import Endpoint
from gateway.probe.uplink import STATUS_EVERY_S
from gateway.wire.bodies import Body, Status
from gateway.wire.frames import NO_RECORDING, Frame, encode
from gateway.wire.topics import TO_PROBE, Channel, topic
from storage.enrolment import probe_key

# MQTT 3.1.1: a clean session with a user name and a password, no keep-alive, and QoS 0.
_CONNECT, _SUBSCRIBE, _PUBLISH = 0x10, 0x82, 0x30
_SESSION = b"\x00\x04MQTT\x04\xc2\x00\x00"


class BareProbe(asyncio.Protocol):
    def __init__(self, endpoint: Endpoint, pairing: int) -> None:
        self._endpoint, self._pairing = endpoint, pairing
        self._key = probe_key(endpoint.password)

    async def connect(self) -> asyncio.Transport:
        name, loop = self._endpoint.username, asyncio.get_running_loop()
        address = self._endpoint.host, self._endpoint.port
        self._transport, _ = await loop.create_connection(lambda: self, *address)
        self._write(_CONNECT, _SESSION + 2 * _text(name) + _text(self._endpoint.password))
        filters = (_text(topic(name, channel)) + b"\x00" for channel in TO_PROBE)
        self._write(_SUBSCRIBE, b"\x00\x01" + b"".join(filters))
        return self._transport

    async def stay_online(self) -> None:
        while True:
            self.send(NO_RECORDING, 0, Status(time.monotonic_ns() // 1000, online=True), "status")
            await asyncio.sleep(STATUS_EVERY_S)

    def send(
        self, recording_id: str, sequence: int, body: Body, channel: Channel = "frames"
    ) -> None:
        frame = encode(Frame(recording_id, self._pairing, sequence, body))
        self._write(_PUBLISH, _text(topic(self._endpoint.username, channel)) + self._key + frame)

    def _write(self, kind: int, data: bytes) -> None:
        header, left = [kind], len(data)
        while left > 127:
            left, low = divmod(left, 128)
            header.append(128 + low)
        self._transport.write(bytes([*header, left]) + data)


def _text(text: str) -> bytes:
    data = text.encode()
    return struct.pack("!H", len(data)) + data
