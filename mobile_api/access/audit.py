"""Noting who used a patient's record."""

from collections.abc import Sequence

from mobile_api.access.rules import Part
from storage.events.access import RecordAccessed
from storage.projections.people import CareLink
from storage.store import Store


class Audit:
    """Logs each person's use of each part of a record, at most once an hour."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._hour = 0
        self._noted: set[tuple[str, str, Part, bool]] = set()

    async def note(
        self, links: Sequence[CareLink], part: Part | None, *, changed: bool = False
    ) -> None:
        """Returns once the note is on disk: a look that cannot be noted is not allowed."""
        hour = int(self._store.clock() // 3600)
        if hour != self._hour:
            self._hour, self._noted = hour, set()
        noted = self._noted
        uses = {(link.patient_id, link.account_id, part, changed): link for link in links if part}
        if new := {use: link for use, link in uses.items() if use not in noted}:
            await self._store.append(
                [
                    RecordAccessed(**vars(link), part=part, changed=changed, hour=hour)
                    for link in new.values()
                ]
            )
            noted.update(new)
