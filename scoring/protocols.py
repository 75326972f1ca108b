"""The names of the exercises and muscles that Myoclock knows."""

import re
from typing import Literal, get_args

from scoring.errors import InputError

Protocol = Literal["sit-to-stand", "sustained", "cyclic", "walking"]
PROTOCOLS: tuple[Protocol, ...] = get_args(Protocol)

RECTUS_FEMORIS = "rectus-femoris"
_MUSCLE_ALIASES = {
    "rf": RECTUS_FEMORIS,
    "biceps-brachii": "biceps",
    "ta": "tibialis",
    "tibialis-anterior": "tibialis",
    "gastrocnemius-lateralis": "gastrocnemius",
}


def _slug(text: str) -> str:
    return re.sub(r"[\s_-]+", "-", text.strip().lower())


def parse_protocol(text: str) -> Protocol:
    """Return the protocol that `text` names, in any letter case."""
    for protocol in PROTOCOLS:
        if protocol == _slug(text):
            return protocol
    raise InputError(f"protocol is {text!r}, but must be one of {', '.join(PROTOCOLS)}.")


def muscle_name(text: str) -> str:
    """Return the canonical spelling of a muscle: "Rectus femoris" gives "rectus-femoris"."""
    slug = _slug(text)
    return _MUSCLE_ALIASES.get(slug, slug)
