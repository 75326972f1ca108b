"""What the lines above a table say: rate, unit, grid, muscle and length, in anyone's words."""

import re
from dataclasses import replace

from gateway.files.channel import Heading, Kind
from gateway.files.formats import biometrics, biopac, delsys, labchart, noraxon, opensignals
from gateway.files.kinds import kind_of_heading
from gateway.files.tabular.layout import Layout
from gateway.files.units import microvolts_per

_SEPARATOR = r"[\s:=,;\"]+"
_RATE = re.compile(
    r"(?:^\W*(?:fs|srate|frequency|rate)|sampl\w*[ _]?(?:rate|freq\w*)|abtastrate|de muestreo)"
    r"(?:[ _]?[(\[]?(?P<before>k?hz)[)\]]?)?" + _SEPARATOR + r"(?P<value>\d[\d.,]*(?:e[+-]?\d+)?)"
    r" ?(?P<after>khz)?",
    re.I,
)
_UNIT = re.compile(r"(?:^\W*|\s)(?<!domain )units?" + _SEPARATOR + r"([^\s,;\"]+)", re.I)
_MUSCLE = re.compile(r"^\W*muscle ?[:=]\s*(\w[\w -]*)", re.I)
_LENGTH = re.compile(
    r"^\W*(?:frames|samples|number of samples)" + _SEPARATOR + r"(\d{1,12})$", re.I
)


def described_headings(layout: Layout, delimiter: str = " ") -> list[Heading]:
    """The layout's headings, completed from the notes above them."""
    lines = [delimiter.join(row).strip(delimiter + " ")[:100_000] for row in layout.notes]
    for describe in (opensignals.describe, biometrics.describe, delsys.describe, biopac.describe):
        if headings := describe(lines, layout.headings):
            return headings
    for describe_cells in (labchart.describe, noraxon.describe):
        if headings := describe_cells(layout.notes, layout.headings):
            return headings
    return _completed(layout, [" ".join(line.split())[:500] for line in lines])


def _completed(layout: Layout, lines: list[str]) -> list[Heading]:
    rate_hz = _rate(lines)
    unit = next((found[1] for line in lines if (found := _UNIT.search(line))), "")
    muscle = next((found[1] for line in lines if (found := _MUSCLE.search(line))), "")
    length = next((int(found[1]) for line in lines if (found := _LENGTH.search(line))), None)
    headings = [replace(heading, rate_hz=heading.rate_hz or rate_hz) for heading in layout.headings]
    return [
        replace(
            heading,
            unit=heading.unit or (unit if microvolts_per(unit) else ""),
            muscle=heading.muscle or muscle,
            declared_samples=length,
        )
        if kind_of_heading(heading) in (None, Kind.EMG)
        else heading
        for heading in headings
    ]


def _rate(lines: list[str]) -> float | None:
    if lines[:1] == ["Devices"] and lines[1:] and lines[1].isdecimal():  # Vicon Nexus
        return float(lines[1]) or None
    for found in filter(None, map(_RATE.search, lines)):
        text = found["value"].rstrip(".,")
        kilo = "k" in f"{found['before']}{found['after']}".lower()
        if not kilo and re.fullmatch(r"[1-9]\d?[.,]\d{3}", text):  # nobody samples EMG at 2.048 Hz
            text = re.sub("[.,]", "", text)
        try:
            return float(text.replace(",", ".")) * (1000 if kilo else 1) or None
        except ValueError:
            continue
    return None
