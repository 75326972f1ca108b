"""What a clinician measures: grip, muscle mass and physical performance."""

from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from scoring.clinical.form import (
    ONE_ERROR,
    TYPED,
    Form,
    Measure,
    Outcome,
    RiseSeconds,
    Unable,
    Value,
    WalkSeconds,
)
from scoring.clinical.rules import EWGSOP2
from scoring.clinical.sppb import Sppb, sppb_total

LongWalkSeconds = Annotated[Annotated[float, Field(ge=60, le=3600), TYPED] | Unable, ONE_ERROR]


class Measures(Form):
    """Any of the measures, but at least one. ASM is the skeletal muscle mass of the four limbs.

    Give the SPPB as its total or as its parts, and ASM for height directly or through `height_m`.
    """

    kind: Literal["measures"] = "measures"
    grip_kg: Annotated[float, Field(ge=0, le=120), TYPED] | None = None
    five_rise_s: RiseSeconds | None = None
    asm_kg: Annotated[float, Field(ge=3, le=60), TYPED] | None = None
    asm_kg_m2: Annotated[float, Field(ge=2, le=16), TYPED] | None = None
    height_m: Annotated[float, Field(ge=1, le=2.5), TYPED] | None = None
    gait_speed_m_s: Annotated[float, Field(ge=0, le=3), TYPED] | None = None
    sppb_parts: Sppb | None = None
    sppb: Annotated[int, Field(ge=0, le=12), TYPED] | None = None
    tug_s: WalkSeconds | None = None
    walk_400m_s: LongWalkSeconds | None = None

    @field_validator("sppb")
    @classmethod
    def _agree_with_parts(cls, total: int | None, info: ValidationInfo) -> int | None:
        parts = info.data.get("sppb_parts")
        if parts and total is not None and total != sppb_total(parts):
            raise ValueError(f"The SPPB is {total}, but its parts give {sppb_total(parts)}")
        return total

    @model_validator(mode="after")
    def _hold_something(self) -> Self:
        if not _values(self):
            raise ValueError("Enter at least one measure other than height")
        return self


def _values(form: Measures) -> dict[Measure, Value]:
    """What was entered, and what follows from it where nothing was."""
    values: dict[Measure, Value] = {}
    if form.asm_kg is not None and form.height_m is not None:
        values["asm_kg_m2"] = round(form.asm_kg / form.height_m**2, 2)
    if parts := form.sppb_parts:
        values["sppb"] = sppb_total(parts)
        values["five_rise_s"] = parts.five_rise_s
        walk_s = parts.walk_s
        values["gait_speed_m_s"] = (
            walk_s if walk_s == "unable" else round(parts.course_m / walk_s, 3)
        )
    for measure in EWGSOP2.criteria:
        if (entered := getattr(form, measure, None)) is not None:
            values[measure] = entered
    return values


def describe(measure: Measure, value: Value) -> str:
    """Such as "Grip strength: 24 kg"."""
    criterion = EWGSOP2.criteria[measure]
    amount = "not completed" if value == "unable" else f"{value:g} {criterion.unit}"
    if amount == "1 points":
        amount = "1 point"
    return f"{criterion.label}: {amount}"


def score_measures(form: Measures) -> Outcome:
    values = _values(form)
    return Outcome(values=values, summary=" ".join(f"{describe(*one)}." for one in values.items()))
