"""The newest events of some types, kept for a follower so that it need not read them back."""

import asyncio
from collections import deque

from storage.events.base import Logged, PatientErased
from storage.reading import PAGE, EventTypes

MOST_KEPT = 4 * PAGE


class Tail:
    """Hears this process's commits. It holds all events of `types` between two positions.

    It starts anew when it is full, after an erasure, and at a jump in the positions, which is how
    another process's events show.
    """

    def __init__(self, types: EventTypes) -> None:
        self.news = asyncio.Event()
        self._types = frozenset(types)
        self._kept: deque[Logged] = deque()
        self._after = self._reached = -1

    def hear(self, commit: list[Logged]) -> None:
        for logged in commit:
            jump, erasure = (
                logged.position != self._reached + 1,
                type(logged.event) is PatientErased,
            )
            if jump or erasure or len(self._kept) == MOST_KEPT:
                self._kept.clear()
                self._after = logged.position - 1
                self.news.set()
            self._reached = logged.position
            if type(logged.event) in self._types:
                self._kept.append(logged)
                self.news.set()

    def take(self, after: int) -> tuple[list[Logged], int]:
        """A page of the events past `after`, and the position reached. Empty if any is missing."""
        if not self._after <= after <= self._reached:
            return [], after
        while self._kept and self._kept[0].position <= after:
            self._kept.popleft()
        page = [self._kept.popleft() for _ in range(min(PAGE, len(self._kept)))]
        self._after = page[-1].position if self._kept else self._reached
        return page, self._after
