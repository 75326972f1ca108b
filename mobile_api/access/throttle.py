"""Limits on guessing a password, a link or a pairing code."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from mobile_api.web.errors import Refusal

WINDOW_S = 15 * 60.0
MAX_KEYS = 100_000


class Throttle:
    """Allows each key `limit` failures within the window."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._failures: dict[str, list[float]] = {}

    @contextmanager
    def attempt(self, key: str, now: float) -> Iterator[None]:
        """An attempt fails by raising. It counts from its start, so that a burst gains nothing."""
        times = self._recent(key, now)
        if len(times) >= self._limit:
            wait_s = math.ceil(times[0] + WINDOW_S - now)
            raise Refusal(
                429,
                f"Too many tries. Wait {math.ceil(wait_s / 60)} min, then try again.",
                headers={"Retry-After": str(wait_s)},
            )
        times.append(now)
        yield
        if now in times:
            times.remove(now)

    def _recent(self, key: str, now: float) -> list[float]:
        times = self._failures[key] = self._failures.pop(key, [])  # Last used is last forgotten.
        if len(self._failures) > MAX_KEYS:
            del self._failures[next(iter(self._failures))]
        times[:] = [at for at in times if now - at < WINDOW_S]
        return times


@dataclass(frozen=True)
class Throttles:
    by_address: Throttle = field(default_factory=lambda: Throttle(30))
    by_account: Throttle = field(default_factory=lambda: Throttle(10))
