"""How each figure is coded in FHIR. Units are UCUM.

Every figure has a code in Myoclock's own system, and a standard one beside it only where that
means the same: LOINC's grip codes name a hand, and its chair-stand code counts rises in 30 s.
"""

from dataclasses import dataclass
from typing import Any

SYSTEM = "urn:myoclock:observation"
STAGE_SYSTEM = "urn:myoclock:sarcopenia-stage"
LOINC = "http://loinc.org"
SNOMED = "http://snomed.info/sct"
UCUM = "http://unitsofmeasure.org"

Json = dict[str, Any]


@dataclass(frozen=True)
class Code:
    display: str
    ucum: str = ""
    standard: tuple[str, str] | None = None


CODES = {
    "emg": Code("Surface EMG test"),
    "mfa": Code("Motor functional age", "a"),
    "mfa_low": Code("Motor functional age, lower end of the 90 % interval", "a"),
    "mfa_high": Code("Motor functional age, upper end of the 90 % interval", "a"),
    "mfa_gap": Code("Motor functional age minus age, corrected for shrinkage", "a"),
    "mci_uv": Code("Muscle contraction intensity", "uV"),
    "mcd_s": Code("Muscle contraction duration", "s"),
    "cca_mean": Code("Mean canonical correlation across the grid", "1"),
    "cca_sd": Code("Standard deviation of canonical correlations across the grid", "1"),
    "conduction_velocity_m_s": Code("Muscle fibre conduction velocity", "m/s"),
    "fatigue": Code("Muscle fatigue score, 0 to 100", "{score}"),
    "mdf_change_pct": Code("Change in EMG median frequency", "%"),
    "sarc_f": Code("SARC-F total", "{score}"),
    "ipaq_met_min_week": Code("IPAQ physical activity", "{MET}.min/wk"),
    "sitting_min_day": Code("IPAQ time spent sitting", "min/d"),
    "five_rise_s": Code("Time for five chair rises", "s"),
    "grip_kg": Code("Grip strength", "kg"),
    "asm_kg": Code("Appendicular skeletal muscle mass", "kg"),
    "asm_kg_m2": Code("Appendicular skeletal muscle mass for height", "kg/m2"),
    "gait_speed_m_s": Code("Gait speed", "m/s", (SNOMED, "724237005")),
    "sppb": Code("Short Physical Performance Battery total", "{score}"),
    "tug_s": Code("Timed Up and Go", "s", (LOINC, "89423-8")),
    "walk_400m_s": Code("Time to walk 400 m", "s"),
    "sarcopenia_stage": Code("Sarcopenia stage"),
}


def concept(name: str) -> Json:
    code = CODES[name]
    codings = [{"system": SYSTEM, "code": name, "display": code.display}]
    if code.standard:
        codings.append({"system": code.standard[0], "code": code.standard[1]})
    return {"coding": codings, "text": code.display}


def quantity(name: str, value: float) -> Json:
    """The `code` and `valueQuantity` of an observation, or of one of its components."""
    ucum = CODES[name].ucum
    amount = {
        "value": value,
        "unit": "years" if ucum == "a" else ucum,
        "system": UCUM,
        "code": ucum,
    }
    return {"code": concept(name), "valueQuantity": amount}


def hl7(system: str, code: str) -> Json:
    return {"system": f"http://terminology.hl7.org/CodeSystem/{system}", "code": code}
