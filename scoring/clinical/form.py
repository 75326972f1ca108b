"""What all screening forms share: how numbers are read, and what a scored form holds."""

from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import PydanticCustomError

from scoring.part import Part

Measure = Literal[
    "sarc_f",
    "ipaq_met_min_week",
    "sitting_min_day",
    "five_rise_s",
    "grip_kg",
    "asm_kg",
    "asm_kg_m2",
    "gait_speed_m_s",
    "sppb",
    "tug_s",
    "walk_400m_s",
]
Unable = Literal["unable"]
Value = float | Unable


class Form(BaseModel):
    """Answers as a person gives them. A misspelt field is refused rather than dropped."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="forbid")


class Outcome(Part):
    """A scored form. `values` holds only what was measured; "unable" is a test tried and failed."""

    values: dict[Measure, Value]
    summary: str
    category: str | None = None
    caveats: list[str] = Field(default_factory=list)


def _read_number(value: object) -> object:
    if isinstance(value, bool):
        raise PydanticCustomError("number_type", "Input should be a number")
    return value.strip().replace(",", ".") if isinstance(value, str) else value


def _one_error(value: object, handler: ValidatorFunctionWrapHandler) -> Any:
    """Report a bad value against the field itself, not once for each member of the union."""
    try:
        return handler(value)
    except ValidationError as error:
        why = {"why": error.errors()[0]["msg"]}
        raise PydanticCustomError("number_or_unable", '{why}, or "unable"', why) from None


# Lets a number be typed with a decimal comma.
TYPED = BeforeValidator(_read_number)
ONE_ERROR = WrapValidator(_one_error)

# The limits are ours: wide enough for anybody, and narrow enough to catch a slip of the finger.
RiseSeconds = Annotated[Annotated[float, Field(ge=2, le=300), TYPED] | Unable, ONE_ERROR]
WalkSeconds = Annotated[Annotated[float, Field(ge=1, le=300), TYPED] | Unable, ONE_ERROR]
