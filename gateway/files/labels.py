"""A channel's label taken apart into its name, its unit and its words."""

import re
import unicodedata
from dataclasses import replace

from gateway.files.channel import Heading, Kind
from gateway.files.units import MICROVOLTS, SECONDS, spelling
from storage.export.tags import Tags

_TAGGED = re.compile(r"(?P<name>.*?) ?\[(?P<unit>[^\[\]]*)\] ?\{(?P<tags>[^{}]*)\}")
_BRACKETED = re.compile(r"(?P<name>.*?) ?(?:\[(?P<square>[^\[\]]*)\]|\((?P<round>[^()]*)\))")
_SUFFIXED = re.compile(r"(?P<name>.+?)(?: in |[ _,/.:-]+)(?P<unit>m/s\S+|m_s2|[^ _,/.:-]+)")
_CLOCK_WORDS = re.compile(r"t|x|time.*|elapsed.*|zeit|temps|tiempo|tempo|tijd", re.I)


def words(label: str) -> list[str]:
    """The lower-case words of `label`, without accents or digits: "R_VastLat2" has three."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return re.findall(r"[^\W\d_]+", parted.lower())


def parse_label(label: str) -> Heading:
    """Read "RF [mV]", "RF (mV)", "RF_mV" and the headings that Myoclock writes."""
    label = " ".join(label.replace("\0", " ").split())[:500]
    if (found := _TAGGED.fullmatch(label)) and (tags := Tags.parse(found["tags"])):
        return tagged(Heading(found["name"].removeprefix("'"), found["unit"]), tags)
    if found := _BRACKETED.fullmatch(label):
        unit = (found["square"] or found["round"] or "").strip()
        if spelling(unit):
            return Heading(found["name"].strip(" _,"), unit)
    elif (found := _SUFFIXED.fullmatch(label)) and _is_unit_of(found["name"], found["unit"]):
        return Heading(found["name"], found["unit"])
    return Heading(label, label if len(label) > 1 and spelling(label) in MICROVOLTS else "")


def tagged(heading: Heading, tags: Tags) -> Heading:
    return replace(heading, kind=Kind(tags.kind), muscle=tags.muscle, electrode=tags.electrode)


def _is_unit_of(name: str, suffix: str) -> bool:
    """Without brackets a last word is a unit only where it suits the name: "RF_g" has none."""
    unit = spelling(suffix)
    if unit in SECONDS:
        return bool(_CLOCK_WORDS.fullmatch(name))
    if unit in ("g", "mg"):
        return "acc" in name.lower() or name.lower() in ("ax", "ay", "az")
    if unit in ("N", "Nm", "kg"):
        return bool({"force", "torque", "load"} & set(words(name)))
    return unit in MICROVOLTS or unit in ("m/s^2", "%MVC") or suffix.lower() in ("deg", "counts")
