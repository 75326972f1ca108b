"""What all events share."""

import uuid
from dataclasses import dataclass
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field


class Event(BaseModel):
    """An immutable fact, named in the past tense.

    The class name is stored as the event's type, so it never changes. A new field needs a default;
    any other change raises `version` and teaches `upcast` the old form.

    An event about a patient sets `patient_id`, or erasure would miss it.
    """

    model_config = ConfigDict(frozen=True)
    version: ClassVar[int] = 1

    patient_id: str | None = None

    def key(self) -> str | None:
        """What makes this event unique among its type; the log drops a repeat. None: nothing."""
        return None

    @classmethod
    def upcast(cls, version: int, data: dict[str, Any]) -> dict[str, Any]:
        """Turn the fields of an older `version` into today's."""
        return data


class RecordingEvent(Event):
    """An event of one recording."""

    patient_id: str
    recording_id: str


class PayloadEvent(RecordingEvent):
    """An event with an array, which is stored as bytes beside its other fields."""

    payload: bytes = Field(exclude=True, repr=False)


class PatientErased(Event):
    """All events of a patient were deleted. Only their random id remains, to refuse stragglers."""

    erased_id: str

    def key(self) -> str:
        return self.erased_id


@dataclass(frozen=True, slots=True)
class Logged:
    """An event with its place in the log, and the server's time in seconds since 1970."""

    position: int
    at: float
    event: Event


def new_id() -> str:
    """A random id: 32 hex digits."""
    return uuid.uuid4().hex
