"""Relates the server's time to the probe's steady clock. The probe's date is never read."""

from collections import deque

from gateway.wire.messages import State

EXCHANGES_KEPT = 8


class ServerClock:
    """Trusts the quickest recent exchange, whose error is at most half its round trip."""

    def __init__(self) -> None:
        self._exchanges: deque[tuple[float, float]] = deque(maxlen=EXCHANGES_KEPT)

    def observe(self, state: State, now_s: float) -> None:
        """Take the answer to a status frame, which arrived at `now_s` on the steady clock."""
        asked_s = state.tick_us / 1e6
        if asked_s <= now_s:
            self._exchanges.append((now_s - asked_s, state.server_us / 1e6 - (asked_s + now_s) / 2))

    @property
    def known(self) -> bool:
        return bool(self._exchanges)

    def local_s(self, server_us: int) -> float:
        """What the steady clock reads at the server's time `server_us`."""
        _, ahead_s = min(self._exchanges)
        return server_us / 1e6 - ahead_s
