"""aiomqtt's client, made lean for many small messages. All use of its insides is here."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import aiomqtt

READ_BYTES = 256 * 1024

Receiver = Callable[[str, bytes], None]


class LeanClient(aiomqtt.Client):
    """Good for one connection. Everything goes at QoS 0, since probes resend.

    aiomqtt spends a task on each message, and paho four system calls and a turn of the event
    loop. Here one read serves every message that has arrived, and each goes straight to `receive`.
    """

    receive: Receiver
    _opened = False  # until then, paho may call from aiomqtt's connecting thread

    async def open(self) -> None:
        """aiomqtt connects in a thread, which a cancellation must outwait to close its socket."""
        connecting = asyncio.ensure_future(self.__aenter__())
        try:
            await asyncio.shield(connecting)
        except asyncio.CancelledError:
            self._connected.cancel()
            with suppress(aiomqtt.MqttError, asyncio.CancelledError):
                await connecting
            raise
        self._opened = True
        self._client.on_publish = None  # paho would build two costly objects for each call
        if sock := self._client.socket():
            self._unread, self._may_read = memoryview(b""), False
            self._read_socket = self._client._sock_recv
            setattr(self._client, "_sock_recv", self._read_buffered)  # noqa: B010
            self._loop.add_reader(sock.fileno(), self._take_arrivals)

    def send(self, topic: str, payload: bytes) -> None:
        self._client.publish(topic, payload)

    async def lost(self) -> None:
        with suppress(aiomqtt.MqttError):
            await anext(self.messages)  # The queue stays empty, so this can only raise.
        raise aiomqtt.MqttError("the connection was lost")

    def hang_up(self) -> None:
        """Close without DISCONNECT, so that the broker publishes the will."""
        self._client._sock_close()
        for outcome in (self._connected, self._disconnected):
            if outcome.done() and not outcome.cancelled():
                outcome.exception()

    def _take_arrivals(self) -> None:
        self._may_read = True
        try:
            while (self._may_read or self._unread) and self._client.socket():
                self._client.loop_read()
        except Exception as error:
            if not self._disconnected.done():
                self._disconnected.set_exception(error)

    def _read_buffered(self, size: int) -> memoryview:
        if not self._unread:
            if not self._may_read:
                raise BlockingIOError
            self._may_read = False
            self._unread = memoryview(self._read_socket(READ_BYTES))
        data, self._unread = self._unread[:size], self._unread[size:]
        return data

    def _on_message(self, client: Any, userdata: Any, message: Any) -> None:
        self.receive(message.topic, message.payload)

    def _on_socket_register_write(self, client: Any, userdata: Any, sock: Any) -> None:
        """Write at the loop's next turn, and watch the socket only if it would not take it all."""

        def write() -> None:
            client.loop_write()
            if client.want_write() and sock.fileno() >= 0:
                self._loop.add_writer(sock.fileno(), client.loop_write)

        (self._loop.call_soon if self._opened else self._loop.call_soon_threadsafe)(write)
