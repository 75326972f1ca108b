"""The muscle that a channel's label names, in Latin, English, Spanish or initials."""

import re

from gateway.files.labels import words

_NAMES = {
    "rectus-femoris": r"rf|re[ck]t?(?:us|o)? ?fem\w*|droit (?:anterieur|femoral)",
    "biceps-femoris": r"bf|bic\w* ?fem\w*",
    "vastus-lateralis": r"vl|vas\w* ?(?:lat|ext)\w*",
    "vastus-medialis": r"vmo?|vas\w* ?(?:med|interno)\w*",
    "semitendinosus": r"st|semi ?tend\w*",
    "semimembranosus": r"semi ?memb\w*",
    "tibialis": r"ta|tib\w* ?ant\w*|tibialis(?! post)",
    "gastrocnemius-medialis": r"mg|gas\w* ?med\w*|med\w* ?gas\w*",
    "gastrocnemius": r"lg|gl|gastroc\w*|gas\w* ?lat\w*|lat\w* ?gas\w*",
    "soleus": r"sol|soleus|soleo",
    "peroneus": r"peron\w+",
    "gluteus-maximus": r"g ?max|glut\w* ?max\w*",
    "gluteus-medius": r"g ?med|glut\w* ?med\w*",
    "quadriceps": r"[qc]uadriceps|quads?",
    "hamstrings": r"hamstrings?",
    "biceps": r"bb|biceps?|bic\w* ?bra\w*",
    "triceps": r"triceps?(?! sur)",
    "deltoid": r"deltoid\w*",
    "trapezius": r"trapezius",
}
_ORDINAL = re.compile(r"(?<=1)st\b")  # "1st" is no semitendinosus
_PATTERNS = {muscle: re.compile(rf"\b[lr]?(?:{names})\b") for muscle, names in _NAMES.items()}


def muscle_in(label: str) -> str:
    """The muscle's canonical name, or "" if `label` names none that is known."""
    text = " ".join(words(_ORDINAL.sub("", label)))
    return next((muscle for muscle, pattern in _PATTERNS.items() if pattern.search(text)), "")
