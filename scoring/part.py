"""The base of every piece of a result."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


def _omitted(value: object) -> bool:
    return value is None


def optional() -> Any:
    """A field that is left out of the JSON when it has no value."""
    return Field(default=None, exclude_if=_omitted)
