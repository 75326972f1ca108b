"""Decide what each channel is, and which ones are the EMG to score."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gateway.files.channel import Channel, Heading, Kind
from gateway.files.kinds import kind_of_heading, kind_of_values, says_emg
from gateway.files.units import microvolts_per
from scoring.errors import InputError
from scoring.recording import read_span

_INSPECTED_VALUES = 2**21
_LISTED = 12


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + more


def names_of(channels: Sequence[Channel]) -> str:
    return listing([channel.heading.name for channel in channels])


def classify(channels: list[Channel]) -> tuple[list[Channel], list[Channel]]:
    """All signals, each with a kind and a name of its own; and those only presumed not EMG."""
    kinds = [kind_of_heading(channel.heading) for channel in channels]
    presumed = _presumed_kinds(channels, kinds)
    signals: list[Channel] = []
    doubtful = []
    seen: Counter[str] = Counter()
    for index, channel in enumerate(channels):
        kind = kinds[index] or presumed.get(index, Kind.EMG)
        if kind in (Kind.TIME, Kind.COUNTER) and not channel.heading.name:
            continue
        name = channel.heading.name or str(len(signals) + 1)
        seen[name] += 1
        name += f" ({seen[name]})" if seen[name] > 1 else ""
        signals.append(replace(channel, heading=replace(channel.heading, name=name, kind=kind)))
        if presumed.get(index) == Kind.OTHER:
            doubtful.append(signals[-1])
    return signals, doubtful


def _presumed_kinds(channels: list[Channel], kinds: list[Kind | None]) -> dict[int, Kind]:
    """Kinds for the channels that no heading explains, where they seem not to be EMG."""
    labelled = [c.heading for c, kind in zip(channels, kinds, strict=True) if kind == Kind.EMG]
    some_say_emg = any(says_emg(heading.name) or heading.kind for heading in labelled)
    presumed, source, head = {}, None, None
    for index, channel in enumerate(channels):
        if kinds[index]:
            continue
        if head is None or channel.source is not source:
            source = channel.source
            head = read_span(source, 0, _INSPECTED_VALUES // source.shape[0])
        if kind := kind_of_values(head[channel.row]):
            presumed[index] = kind
        elif some_say_emg and not microvolts_per(channel.heading.unit):
            presumed[index] = Kind.OTHER
    return presumed


def choose(signals: list[Channel], wanted: Sequence[str | int] | str | None) -> list[Channel]:
    """The channels that `wanted` names, or else all EMG. Numbers count the EMG channels."""
    emg = [channel for channel in signals if channel.heading.kind == Kind.EMG]
    if not signals:
        raise InputError("Its columns are all times or counters, so it has no EMG channel.")
    if not wanted:
        if not emg:
            raise InputError(
                f"It has no EMG channel among {names_of(signals)}. "
                "If one of them is EMG, name it with --channels."
            )
        return emg
    if isinstance(wanted, str):
        wanted = [wanted] if _named(signals, wanted) else wanted.split(",")
    terms = [term for term in (str(term).strip() for term in wanted) if term]
    chosen = [c for term in terms for c in _named(signals, term) or _numbered(emg or signals, term)]
    if not chosen:
        raise InputError(f"--channels names no channel. The file has {names_of(signals)}.")
    if repeated := [channel for channel, count in Counter(chosen).items() if count > 1]:
        raise InputError(f"--channels names {names_of(repeated)} more than once.")
    return chosen


def _named(signals: list[Channel], term: str) -> list[Channel]:
    exact = [channel for channel in signals if channel.heading.name == term]
    return exact or [channel for channel in signals if _answers_to(channel.heading, term)]


def _answers_to(heading: Heading, term: str) -> bool:
    with_unit = f"{heading.name} {heading.unit}"
    return _key(term) in {_key(text) for text in (heading.name, with_unit, heading.group) if text}


def _key(text: str) -> str:
    return re.sub(r"[\s_()\[\]]+", " ", text.casefold()).strip()


def _numbered(channels: list[Channel], term: str) -> list[Channel]:
    if not (found := re.fullmatch(r"(\d{1,9})(?:\s*[-–:]\s*(\d{1,9}))?", term)):
        raise InputError(f"--channels names {term!r}, but the file has {names_of(channels)}.")
    first, last = int(found[1]), int(found[2] or found[1])
    if not 1 <= first <= last <= len(channels):
        count = len(channels)
        numbers = f"the channels are numbered 1 to {count}" if count > 1 else "there is only 1"
        raise InputError(
            f"--channels asks for {term}, but {numbers}. "
            "Numbers count the EMG channels, not the columns of time or force."
        )
    return channels[first - 1 : last]
