"""Units as files spell them, garbled or not."""

import re
import unicodedata

COUNTS = "counts"
STANDARD_GRAVITY_M_S2 = 9.80665

MICROVOLTS = {"nV": 1e-3, "uV": 1.0, "mV": 1e3, "V": 1e6}
SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}
METRES_PER_S2 = {
    "m/s^2": 1.0,
    "mm/s^2": 1e-3,
    "g": STANDARD_GRAVITY_M_S2,
    "mg": STANDARD_GRAVITY_M_S2 / 1000,
}
FORCES = ("N", "kN", "Nm", "Nmm", "kg", "lb", "%MVC")
OTHER_QUANTITY = "other"

# A wrong code page turns µ into one or more foreign letters or question marks, and no other
# prefix can suffer that, since the others are ASCII.
_MICRO = r"(?:u|mu|mc|mi[ck]ro-?|&micro;|\\mu|(?:[^\x00-\x7f]|\?)\S{0,7}?)"
_VOLT = r"v(?:olts?|oltios?)?"
_SECOND = r"(?:s|se[ckg]s?|seconds?|secondes|sekunden|segundos|secondi)"
_SPELLINGS = {
    "uV": _MICRO + _VOLT,
    "mV": r"(?:m|mill?i-?)" + _VOLT,
    "nV": r"(?:n|nano-?)" + _VOLT,
    "V": _VOLT,
    "us": r"(?:u|μ|âμ|micro)" + _SECOND,
    "ms": r"millis|(?:m|mill?i-?)" + _SECOND,
    "ns": r"(?:n|nano)" + _SECOND,
    "s": _SECOND,
    "min": r"mins?|minutes?",
    "m/s^2": r"m/s(?:ec)?(?:\^?2|\*\*2|/s|â2)|m[.*·]?s\^?[-−]2|m_s2|mps2",
    "mm/s^2": r"mm/s\^?2",
    "g": r"g",
    "mg": r"mg",
    "N": r"n|newtons?",
    "kN": r"kn",
    "Nm": r"n[.*·-]?m",
    "Nmm": r"n[.*·-]?mm",
    "kg": r"kgf?",
    "lb": r"lb[sf]?",
    "%MVC": r"%\(?mvc\)?",
    COUNTS: r"counts?|adc(?:counts?|units?)?|adu|lsb|bits?|raw|no_?units?|a\.?u\.?",
    OTHER_QUANTITY: r"(?:deg(?:rees?)?|rad(?:ians?)?|.?°|[cm]?m)(?:/s(?:ec)?(?:\^?2)?)?|dps|.?°[cf]"
    r"|degc|%|k?hz|bpm|rpm|bool(?:ean)?|k?(?:ohms?|ω)|[uμ]t|gauss|k?pa|mmhg|cmh2o|l/s|l/min|w",
}
_PATTERNS = {unit: re.compile(pattern) for unit, pattern in _SPELLINGS.items()}


def spelling(text: str) -> str | None:
    """The usual spelling of a unit ("µV", "ÂµV" and "microvolts" give "uV"); None if unknown."""
    plain = "".join(unicodedata.normalize("NFKC", text).lower().split()).strip("\0'\"")
    if plain[:1] + plain[-1:] in ("[]", "()"):
        plain = plain[1:-1]
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(plain)), None)


def microvolts_per(unit: str) -> float | None:
    return MICROVOLTS.get(spelling(unit) or "")


def seconds_per(unit: str) -> float | None:
    return SECONDS.get(spelling(unit) or "")


def metres_per_s2(unit: str) -> float | None:
    return METRES_PER_S2.get(spelling(unit) or "")
