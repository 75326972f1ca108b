"""Put the columns of a table or an array in time, by their time columns or a counter."""

import math
from dataclasses import replace

import numpy as np

from gateway.files.channel import Channel, Contents, Kind
from gateway.files.kinds import kind_of_heading, kind_of_values
from gateway.files.limits import MAX_RATE_HZ
from gateway.files.options import ReadOptions
from gateway.files.sources import Gapped
from gateway.files.timeline import Timeline, read_timeline
from gateway.files.units import SECONDS, seconds_per
from scoring.errors import InputError
from scoring.recording import Floats, read_span

_INSPECTED_VALUES = 2**20
_SLOWEST_RATE_HZ = 20  # units of time lie 1000 apart, so just one gives 20 Hz to 20 kHz
_MOST_COLUMNS_OF_A_STUB = 32
_AGREEMENT = 0.02


def clocked(channels: list[Channel], options: ReadOptions) -> Contents:
    """The signals among `channels`, which share one source, each timed by the clock before it."""
    source = channels[0].source
    if source.shape[0] > max(source.shape[1], _MOST_COLUMNS_OF_A_STUB):
        raise InputError(
            f"It has {source.shape[0]} columns but only {source.shape[1]} rows. "
            "Save one column for each channel and one row for each sample."
        )
    head = read_span(source, 0, _INSPECTED_VALUES // source.shape[0])
    kinds = [_kind(channel, head[channel.row]) for channel in channels]
    counters = [c for c, kind in zip(channels, kinds, strict=True) if kind == Kind.COUNTER]
    counter = next((c for c in counters if kind_of_values(head[c.row]) == Kind.COUNTER), None)
    contents = Contents([])
    for clocks, signals in _groups(channels, kinds):
        part = _by_time(clocks, signals, options) if clocks else _by_counter(counter, signals)
        contents.channels.extend(part.channels)
        contents.warnings.extend(part.warnings)
    return contents


def _kind(channel: Channel, head: Floats) -> Kind | None:
    return kind_of_heading(channel.heading) or kind_of_values(head)


def _groups(
    channels: list[Channel], kinds: list[Kind | None]
) -> list[tuple[list[Channel], list[Channel]]]:
    """(time columns, their signals). A time column leads its signals, unless one ends the table."""
    if kinds[-1] == Kind.TIME != kinds[0]:
        mirrored = _groups(channels[::-1], kinds[::-1])
        return [(clocks, signals[::-1]) for clocks, signals in mirrored[::-1]]
    groups: list[tuple[list[Channel], list[Channel]]] = [([], [])]
    for channel, kind in zip(channels, kinds, strict=True):
        if kind == Kind.TIME:
            if groups[-1][0] and groups[-1][1]:
                groups.append(([], []))
            groups[-1][0].append(channel)
        elif kind != Kind.COUNTER:
            groups[-1][1].append(channel)
    return [group for group in groups if group[1]]


def _filled_rows(channels: list[Channel]) -> int:
    """The number of rows down to the last that holds a value: slower columns end early."""
    source, rows = channels[0].source, [channel.row for channel in channels]
    stop, size = source.shape[1], 64
    while stop > 0:
        start = max(stop - size, 0)
        if (
            filled := np.flatnonzero(np.isfinite(read_span(source, start, stop)[rows]).any(0))
        ).size:
            return start + int(filled[-1]) + 1
        stop, size = start, min(4 * size, _INSPECTED_VALUES // source.shape[0])
    return 0


def _by_time(clocks: list[Channel], signals: list[Channel], options: ReadOptions) -> Contents:
    rows = _filled_rows(clocks + signals)
    if rows < 2:
        return Contents(_placed(signals, [[0, 0, rows]]))
    rows = _before_zero_padding(clocks[0], rows)
    failures = []
    for clock in clocks:
        try:
            timeline = read_timeline(clock, rows)
        except InputError as error:
            failures.append(error)
        else:
            return _timed(clock, timeline, signals, options)
    if all(kind_of_heading(signal.heading) not in (None, Kind.EMG) for signal in signals):
        return Contents(_placed(signals, [[0, 0, 0]]))
    if options.rate_hz is None and not all(signal.heading.rate_hz for signal in signals):
        raise InputError(f"{failures[0]} Mend the column, or give --rate to ignore it.")
    return Contents(signals, [f"{failures[0]} It was ignored, and the rows were read in order."])


def _before_zero_padding(clock: Channel, rows: int) -> int:
    """Some programs fill a slower channel's spare rows with time 0, in place of empty cells."""
    low, high = 1, rows
    if clock.read(rows - 1, rows)[0] != 0 or not clock.read(1, 2)[0] > 0:
        return rows
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if clock.read(middle, middle + 1)[0] != 0 else (low, middle)
    return high


def _timed(
    clock: Channel, timeline: Timeline, signals: list[Channel], options: ReadOptions
) -> Contents:
    stated_hz = next((c.heading.rate_hz for c in signals if c.heading.rate_hz), None)
    warnings = timeline.warnings("time")
    scale = seconds_per(clock.heading.unit)
    if scale is None:
        unit = _likely_unit(timeline, stated_hz or options.rate_hz)
        scale = SECONDS[unit]
        counts_samples = math.isclose(timeline.rate_hz(1.0), 1)
        if counts_samples and (stated_hz or options.rate_hz):
            return Contents(_placed(signals, timeline.runs.tolist()), warnings)
        if unit != "s" and not (stated_hz or options.rate_hz):
            warnings.append(
                f"The time column has no unit. It was read as {unit}, which gives "
                f"{timeline.rate_hz(scale):g} Hz; give --rate if that is wrong."
            )
    rate_hz = timeline.rate_hz(scale)
    if stated_hz and math.isclose(stated_hz, rate_hz, rel_tol=_AGREEMENT):
        rate_hz = stated_hz
    elif stated_hz and options.rate_hz is None:
        raise InputError(
            f"Its header says {stated_hz:g} Hz, but its time column {rate_hz:g} Hz. "
            "Give the true rate with --rate."
        )
    timed = [replace(c, heading=replace(c.heading, rate_hz=rate_hz)) for c in signals]
    return Contents(_placed(timed, timeline.runs.tolist()), warnings)


def _likely_unit(timeline: Timeline, expected_hz: float | None) -> str:
    rates = {unit: timeline.rate_hz(SECONDS[unit]) for unit in ("s", "ms", "us", "ns")}
    slowest_hz = expected_hz / 30 if expected_hz else _SLOWEST_RATE_HZ
    return next((u for u, hz in rates.items() if slowest_hz <= hz <= MAX_RATE_HZ), "s")


def _by_counter(counter: Channel | None, signals: list[Channel]) -> Contents:
    if len({signal.heading.rate_hz for signal in signals}) > 1:
        return Contents([_placed([c], [[0, 0, _filled_rows([c])]])[0] for c in signals])
    if counter is None:
        return Contents(signals)
    try:
        timeline = read_timeline(counter, counter.samples, wraps=True)
    except InputError as error:
        return Contents(
            signals, [str(error).replace("time column", "counter") + " It was ignored."]
        )
    return Contents(_placed(signals, timeline.runs.tolist()), timeline.warnings("counter"))


def _placed(signals: list[Channel], runs: list[list[int]]) -> list[Channel]:
    source = signals[0].source
    if runs == [[0, 0, source.shape[1]]]:
        return signals
    placed = Gapped(source, runs)
    return [replace(signal, source=placed) for signal in signals]
