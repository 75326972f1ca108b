"""Flow control: which buffered frames are on their way, and when to send them again."""

from collections.abc import Iterator
from dataclasses import dataclass

from gateway.probe.buffer import Buffer, Buffered
from gateway.wire.messages import Ack

WINDOW_FRAMES = 32
WINDOW_BYTES = 512 * 1024
FIRST_RESEND_S, LAST_RESEND_S = 2.0, 32.0


@dataclass(slots=True)
class _Flight:
    frame: Buffered
    sent_at: float
    resent: bool = False


class Window:
    """Hands out the buffer's frames, oldest first, no faster than they are acknowledged.

    Attributes:
        refused: the reason for each recording whose frames stay in the buffer, unsent.
    """

    def __init__(self, buffer: Buffer) -> None:
        self.refused: dict[str, str] = {}
        self._buffer = buffer
        self._flights: dict[tuple[str, int], _Flight] = {}
        self._position = 0
        self._resend_s = FIRST_RESEND_S

    def rewind(self) -> None:
        """Start again from the oldest frame, as after a lost connection."""
        self._flights.clear()
        self._position, self._resend_s = 0, FIRST_RESEND_S

    def fresh(self, now: float) -> Iterator[bytes]:
        """Frames not sent yet, while there is room."""
        size = sum(len(flight.frame.data) for flight in self._flights.values())
        while len(self._flights) < WINDOW_FRAMES and size < WINDOW_BYTES:
            if (frame := self._buffer.after(self._position)) is None:
                return
            self._position = frame.position
            if frame.recording_id not in self.refused:
                self._flights[frame.recording_id, frame.sequence] = _Flight(frame, now)
                size += len(frame.data)
                yield frame.data

    def overdue(self, now: float) -> list[bytes]:
        """Frames to send again. Once one is late all go, and the next wait is twice as long."""
        flights = self._flights.values()
        if all(now - flight.sent_at < self._resend_s for flight in flights):
            return []
        self._resend_s = min(2 * self._resend_s, LAST_RESEND_S)
        for flight in flights:
            flight.sent_at, flight.resent = now, True
        return [flight.frame.data for flight in flights]

    def acknowledge(self, ack: Ack, now: float) -> list[Buffered]:
        """Drop the acknowledged frames from the buffer, and return them.

        A slow gateway lengthens the wait before resending, lest repeats slow it further.
        """
        landed = [
            self._flights.pop((recording_id, sequence))
            for recording_id, sequence in tuple(self._flights)
            if recording_id == ack.recording_id
            and any(first <= sequence <= last for first, last in ack.sequences)
        ]
        if delays_s := [now - flight.sent_at for flight in landed if not flight.resent]:
            self._resend_s = min(max(2 * max(delays_s), FIRST_RESEND_S), LAST_RESEND_S)
        frames = [flight.frame for flight in landed]
        self._buffer.remove(frames)
        return frames

    def in_flight(self, recording_id: str | None, sequence: int | None) -> Buffered | None:
        flight = self._flights.get((recording_id or "", sequence or 0))
        return flight.frame if flight else None

    def set_aside(self, recording_id: str, reason: str) -> None:
        self.refused[recording_id] = reason
        self._flights = {
            key: flight for key, flight in self._flights.items() if key[0] != recording_id
        }
