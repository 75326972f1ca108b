"""The EWGSOP2 stage that a person's latest measures give, with the reasons."""

from collections.abc import Iterable
from typing import Literal, get_args

from scoring.clinical.form import Measure, Outcome, Value
from scoring.clinical.measures import describe
from scoring.clinical.rules import EWGSOP2, Criterion, Domain
from scoring.part import Part

Stage = Literal["not-assessed", "none", "suspected", "probable", "confirmed", "severe"]
STAGES: tuple[Stage, ...] = get_args(Stage)  # from least to most worrying

# Our choice: a normal result lapses after a year; a poor one stands until it is measured again.
NORMAL_LASTS_S = 365 * 86400.0

LABELS: dict[Stage, str] = {
    "not-assessed": "Not assessed",
    "none": "No sarcopenia found",
    "suspected": "Sarcopenia suspected",
    "probable": "Probable sarcopenia",
    "confirmed": "Confirmed sarcopenia",
    "severe": "Severe sarcopenia",
}
_POOR = {"below": "below", "at most": "at or below", "above": "above", "at least": "at or above"}


class Finding(Part):
    """The latest value of one measure. `poor` is None if it cannot be judged; `text` says why."""

    measure: Measure
    domain: Domain
    value: Value
    measured_at: float
    poor: bool | None
    text: str


class Staging(Part):
    """`missing` names what has no usable measure. The stage may be worse than stated until then."""

    rules: str
    stage: Stage
    label: str
    reasons: list[str]
    findings: list[Finding]
    missing: list[Domain]


def stage_of(outcomes: Iterable[tuple[float, Outcome]], sex: str | None, now: float) -> Staging:
    """Stage a person from all their scored forms, each with its time, oldest first."""
    latest: dict[Measure, tuple[float, Value]] = {}
    for at, outcome in outcomes:
        if outcome.values.keys() & {"asm_kg", "asm_kg_m2"}:  # two readings of one scan
            latest.pop("asm_kg", None)
            latest.pop("asm_kg_m2", None)
        latest.update({measure: (at, value) for measure, value in outcome.values.items()})
    findings = [
        _judge(name, *latest[name], sex, now) for name in EWGSOP2.criteria if name in latest
    ]
    poor = {domain: _is_poor(domain, findings) for domain in get_args(Domain)}
    stage, conclusion = _conclude(poor)
    return Staging(
        rules=EWGSOP2.name,
        stage=stage,
        label=LABELS[stage],
        reasons=[conclusion, *(finding.text for finding in findings)],
        findings=findings,
        missing=[domain for domain in poor if poor[domain] is None and domain != "symptoms"],
    )


def _judge(measure: Measure, at: float, value: Value, sex: str | None, now: float) -> Finding:
    criterion = EWGSOP2.criteria[measure]
    poor = criterion.is_met(value, sex)
    limit = _limit(criterion, sex)
    if value == "unable":
        verdict = "which counts as a poor result"
    elif poor is None:
        verdict = f"which cannot be judged without the patient's sex (poor is {limit})"
    elif poor:
        verdict = f"which is a poor result ({limit})"
    elif now - at > NORMAL_LASTS_S:
        poor, verdict = None, "but over a year ago, so it no longer counts as normal"
    else:
        verdict = f"which is normal (poor is {limit})"
    text = f"{describe(measure, value)}, {verdict}."
    return Finding(
        measure=measure, domain=criterion.domain, value=value, measured_at=at, poor=poor, text=text
    )


def _limit(criterion: Criterion, sex: str | None) -> str:
    """Such as "below 27 kg"."""
    poor, unit, cut_offs = _POOR[criterion.comparison], criterion.unit, criterion.cut_offs(sex)
    if len(cut_offs) == 1:
        return f"{poor} {cut_offs[0]:g} {unit}"
    return f"{poor} {criterion.female:g} {unit} for women, {criterion.male:g} {unit} for men"


def _is_poor(domain: Domain, findings: list[Finding]) -> bool | None:
    """One poor measure is enough. None if the domain has no measure that can be judged."""
    judged = [one.poor for one in findings if one.domain == domain and one.poor is not None]
    return any(judged) if judged else None


def _conclude(poor: dict[Domain, bool | None]) -> tuple[Stage, str]:
    if poor["strength"] is None:
        if poor["symptoms"]:
            return "suspected", "SARC-F is positive. Measure grip strength or five chair rises."
        return "not-assessed", "There is no usable measure of strength, which every stage needs."
    if not poor["strength"]:
        return "none", "Strength is not low."
    if poor["mass"] is None:
        return "probable", "Strength is low. Measure muscle mass to confirm."
    if not poor["mass"]:
        return "probable", "Strength is low, but muscle mass is not. Look for other causes."
    if poor["performance"] is None:
        return "confirmed", "Strength and muscle mass are low. Measure performance for severity."
    if not poor["performance"]:
        return "confirmed", "Strength and muscle mass are low; physical performance is not."
    return "severe", "Strength, muscle mass and physical performance are all low."
