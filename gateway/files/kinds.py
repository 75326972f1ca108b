"""Tell EMG from time, counters, force, angles, triggers and accelerometers.

The file's own word counts first, then the unit, then the name, and last the values.
"""

import re

import numpy as np

from gateway.files import units
from gateway.files.channel import Heading, Kind
from gateway.files.labels import words
from gateway.files.muscles import muscle_in
from scoring.recording import Floats

_FEWEST_VALUES = 32
_WHOLE_NAMES = {
    Kind.TIME: r"t|ts|x value|(?:milli|micro)?sec(?:ond)?s?|ms|s|millis|micros",
    Kind.COUNTER: r"n|no|nr|id|row|unnamed|samples?|muestras?|sample (?:no|nr|num|number|id)",
    Kind.ACCELERATION: r"a ?[xyz]",
    Kind.FORCE: r"[fm] ?[xyz]",
    Kind.OTHER: r"g ?[xyz]|di|do|act|other|age|rep|set",
}
_WORDS = {
    Kind.OTHER: r"gyr\w*|mag|magn\w*|quat\w*|angle\w*|angulo|winkel|gonio\w*|pitch|roll|yaw"
    r"|trig|triggers?|status|markers?|marks?|events?|sync\w*|stim\w*|restimulus|ttl|digital"
    r"|labels?|class|activity|gesture|annotations?|(?:foot)?switch\w*|battery|temp|temperature"
    r"|ecg|ekg|eeg|eog|eda|gsr|ppg|resp|spo|pressure|position|velocity|speed|cop|impedance"
    r"|subject|participant|patient|trial|session|(?:re)?repetition|ramp|buffer|saw|date",
    Kind.TIME: r"time|times|timestamps?|datetime|elapsed|zeit|temps|tiempo|tempo|tijd|czas|время",
    Kind.COUNTER: r"index|idx|counter|frames?|seq|nseq|sequence|packet",
    Kind.ACCELERATION: r"acc[xyz]?|accel\w*|acel\w*",
    Kind.FORCE: r"force|torque|moment|load|loadcell|dynamometer|kraft|fuerza|forza|grf",
}


def says_emg(text: str) -> bool:
    return bool(re.search(r"emg|electromyo", text, re.I))


def kind_of_heading(heading: Heading) -> Kind | None:
    """The kind that a heading gives away, or None."""
    return heading.kind or _kind_of_unit(heading) or kind_of_name(heading.name)


def _kind_of_unit(heading: Heading) -> Kind | None:
    unit = units.spelling(heading.unit)
    if unit in units.SECONDS:
        in_siemens = {"gsr", "eda"} & set(words(heading.name))
        return kind_of_name(heading.name) if in_siemens else Kind.TIME
    if unit in units.METRES_PER_S2:
        return Kind.ACCELERATION
    if unit in ("%MVC", units.OTHER_QUANTITY) and "%" in heading.unit and _is_muscle(heading.name):
        return Kind.EMG
    if unit in units.FORCES:
        return Kind.FORCE
    return Kind.OTHER if unit == units.OTHER_QUANTITY else None


def _is_muscle(name: str) -> bool:
    return says_emg(name) or bool(muscle_in(name))


def kind_of_name(name: str) -> Kind | None:
    parts = words(name)
    numbered = any(letter.isdigit() for letter in name)
    for kind, pattern in _WHOLE_NAMES.items():
        is_sensor = numbered and kind in (Kind.TIME, Kind.COUNTER)  # "S1" and "T3" are not clocks
        if not is_sensor and re.fullmatch(pattern, " ".join(parts)):
            return kind
    for kind, pattern in _WORDS.items():
        found = [index for index, word in enumerate(parts) if re.fullmatch(pattern, word)]
        # The later word names the signal: "EMG 1: ACC X" is acceleration, "Trial 1 EMG" is EMG.
        if found and not says_emg(" ".join(parts[found[-1] + 1 :])):
            return kind
    return Kind.EMG if _is_muscle(name) else None


def kind_of_values(values: Floats) -> Kind | None:
    """The kind of a column that behaves as no muscle does, or None."""
    values = values[np.isfinite(values)]
    if values.size < _FEWEST_VALUES or values.min() == values.max():
        return None
    steps = np.diff(values)
    if np.mean(steps == 1) > 0.7:
        return Kind.COUNTER
    if np.all(steps >= 0) and np.count_nonzero(steps) > max(steps.size / 200, 8):
        return Kind.TIME
    is_switch = np.unique(values).size <= 8 and np.mean(steps != 0) < 0.02
    return Kind.OTHER if is_switch else None
