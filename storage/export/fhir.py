"""A patient's scores and screenings as a FHIR R4 bundle.

Ids follow from the patient, the recording or screening, and the figure, so a second export
updates what the first created.
"""

import uuid
from collections.abc import Iterator

from sqlite_utils import Database

from scoring.result import Mfa, Scores
from storage.export.fhir_codes import CODES, STAGE_SYSTEM, Json, concept, hl7, quantity
from storage.export.history import ScoredRecording, known_patient, scored_recordings
from storage.export.times import iso_time
from storage.projections.people import Patient
from storage.projections.screenings import Screening, screenings_of

_VERDICTS = {
    "younger": "Younger than the patient's age",
    "typical": "Typical for the patient's age",
    "older": "Older than the patient's age",
}
_PLAIN_SCORES = ("mci_uv", "mcd_s", "cca_mean", "cca_sd", "conduction_velocity_m_s")


def patient_bundle(
    db: Database, patient_id: str, now: float, *, results: bool = True, screening: bool = True
) -> Json:
    """A collection of the Patient and their Observations. Either part can be left out."""
    patient = known_patient(db, patient_id)
    observations: list[Json] = []
    for test in scored_recordings(db, patient_id) if results else ():
        observations += _of_recording(test)
    for one in reversed(screenings_of(db, patient_id)) if screening else ():
        observations += _of_screening(one)
    subject = {"subject": _reference(_id(patient.id))}
    marks = {"meta": {"security": [hl7("v3-ActReason", "HTEST")]}} if patient.simulated else {}
    resources = [_patient(patient), *(observation | subject for observation in observations)]
    entries = [{"fullUrl": f"urn:uuid:{one['id']}", "resource": one | marks} for one in resources]
    return {
        "resourceType": "Bundle",
        "type": "collection",
        "timestamp": iso_time(now),
        "entry": entries,
    }


def _id(*parts: str) -> str:
    return str(uuid.uuid5(uuid.NAMESPACE_URL, ":".join(("urn:myoclock", *parts))))


def _reference(resource_id: str) -> Json:
    return {"reference": f"urn:uuid:{resource_id}"}


def _patient(patient: Patient) -> Json:
    return {
        "resourceType": "Patient",
        "id": _id(patient.id),
        "identifier": [{"system": "urn:myoclock:patient", "value": patient.id}],
        "name": [{"text": patient.name}],
        "gender": patient.sex or "unknown",
    } | ({"birthDate": patient.birth_date.isoformat()} if patient.birth_date else {})


def _observation(source_id: str, at: float, category: str, content: Json) -> Json:
    """FHIR allows no empty list, so those in `content` are dropped."""
    name = content["code"]["coding"][0]["code"]
    return {
        "resourceType": "Observation",
        "id": _id(source_id, name),
        "identifier": [{"system": "urn:myoclock:result", "value": f"{source_id}:{name}"}],
        "status": "final",
        "category": [{"coding": [hl7("observation-category", category)]}],
        "effectiveDateTime": iso_time(at),
    } | {key: value for key, value in content.items() if value}


def _notes(*texts: str) -> Json:
    return {"note": [{"text": text} for text in texts if text.strip()]}


def _of_recording(test: ScoredRecording) -> list[Json]:
    """One observation for the test, whose members are its scores, given or withheld."""
    result = test.result
    shared = {
        "issued": iso_time(test.scored_at),
        "method": {"text": f"Surface EMG, {result.protocol} protocol, method {result.method}"},
    }
    absent = [_withheld(name, reason) for name, reason in result.withheld.items() if name in CODES]
    members = [
        _observation(test.id, test.started_at, "exam", content | shared)
        for content in (*_scores(result.scores), *absent)
    ]
    panel = {"code": concept("emg"), "hasMember": [_reference(one["id"]) for one in members]}
    panel |= shared | _notes(*result.warnings)
    return [_observation(test.id, test.started_at, "exam", panel), *members]


def _scores(scores: Scores) -> Iterator[Json]:
    if scores.mfa:
        yield _muscle_age(scores.mfa)
    for name in _PLAIN_SCORES:
        if (value := getattr(scores, name)) is not None:
            yield quantity(name, value)
    if fatigue := scores.fatigue:
        change = quantity("mdf_change_pct", fatigue.mdf_change_pct)
        yield quantity("fatigue", fatigue.score) | {"component": [change]}


def _muscle_age(mfa: Mfa) -> Json:
    parts = {"mfa_low": mfa.low, "mfa_high": mfa.high, "mfa_gap": mfa.gap_years}
    return {
        **quantity("mfa", mfa.years),
        **_notes(mfa.caveat, f"Model {mfa.model}, for the montage {mfa.montage}."),
        "component": [quantity(name, value) for name, value in parts.items() if value is not None],
        "interpretation": [{"text": _VERDICTS[mfa.verdict]}] if mfa.verdict else [],
    }


def _withheld(name: str, reason: str) -> Json:
    why = {"coding": [hl7("data-absent-reason", "not-performed")], "text": reason}
    return {"code": concept(name), "dataAbsentReason": why}


def _of_screening(screening: Screening) -> list[Json]:
    """An observation for each measure, and one for the stage as it then stood."""
    outcome, staging = screening.outcome, screening.staging
    category = "exam" if screening.answers.kind in ("measures", "five-rise") else "survey"
    measures = [
        _observation(
            screening.id,
            screening.at,
            category,
            _measure(name, value) | _notes(outcome.summary, *outcome.caveats),
        )
        for name, value in outcome.values.items()
    ]
    coding = {"system": STAGE_SYSTEM, "code": staging.stage, "display": staging.label}
    stage = {
        "code": concept("sarcopenia_stage"),
        "valueCodeableConcept": {"coding": [coding], "text": staging.label},
        "method": {"text": staging.rules},
        **_notes(*staging.reasons),
    }
    return [*measures, _observation(screening.id, screening.at, "exam", stage)]


def _measure(name: str, value: float | str) -> Json:
    """Failing a test is a finding, not a missing value."""
    if isinstance(value, str):
        return {"code": concept(name), "valueCodeableConcept": {"text": "Unable to complete"}}
    return quantity(name, value)
