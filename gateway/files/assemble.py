"""Turn a file's channels and the user's options into a `Recording`."""

import math
from dataclasses import replace

from gateway.files import limits, units
from gateway.files.channel import Channel, Contents, Kind
from gateway.files.labels import words
from gateway.files.muscles import muscle_in
from gateway.files.options import ReadOptions
from gateway.files.selection import choose, classify, names_of
from gateway.files.stack import Stack
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Recording, Signal, Unit

FULL_BAND_RATE_HZ = 900  # twice the top of the EMG band
_TRUNK = {"trunk", "lumbar", "sacrum", "pelvis", "waist", "chest", "sternum", "torso"}
_NO_PLACE = {"a", "x", "y", "z", "ax", "ay", "az", "vertical", "v", "ap", "ml", "imu"}


def assemble(contents: Contents, options: ReadOptions) -> Recording:
    warnings = list(contents.warnings)
    signals, doubtful = classify(contents.channels)
    emg = _fast_enough(choose(signals, options.channels), options, warnings)
    if doubtful and not options.channels:
        warnings.append(
            f"Left out as not EMG: {names_of(doubtful)}. Use --channels to choose otherwise."
        )
    # Slower channels keep their ratio to the file's own rate, even where --rate corrects it.
    file_hz = max(channel.heading.rate_hz or 0 for channel in emg)
    rate_hz = _rate(file_hz, options, warnings)
    file_hz = file_hz or rate_hz
    samples = max(round(c.samples * file_hz / (c.heading.rate_hz or file_hz)) for c in emg)
    if samples == 0:
        raise InputError("It has no samples.")
    limits.check_recording(len(emg), samples, rate_hz)
    warnings += _miscounts(emg)
    unit, gains = _scale(emg, options, warnings)

    def companion(channels: list[Channel], gains: list[float]) -> Signal | None:
        if not channels:
            return None
        return Stack(
            channels, gains, rate_hz=file_hz, samples=samples, linear=True
        ).loaded_if_small()

    others = [channel for channel in signals if channel not in emg and channel.samples]
    axes, force = _trunk_axes(others), _force(others)
    return Recording(
        emg=Stack(emg, gains, rate_hz=file_hz, samples=samples).loaded_if_small(),
        rate_hz=rate_hz,
        unit=unit,
        names=tuple(channel.heading.name for channel in emg),
        grid=_grid(emg, options, warnings),
        muscles=tuple(options.muscle or c.heading.muscle or muscle_in(c.heading.name) for c in emg),
        acceleration=companion(axes, [units.metres_per_s2(c.heading.unit) or 1 for c in axes]),
        force=companion(force, [1.0]),
        force_unit=_force_unit(force),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _fast_enough(emg: list[Channel], options: ReadOptions, warnings: list[str]) -> list[Channel]:
    """Drop the channels that would only seem to cover the EMG band at the fastest one's rate."""
    top_hz = max(channel.heading.rate_hz or 0 for channel in emg)
    slower = [channel for channel in emg if (channel.heading.rate_hz or top_hz) < top_hz]
    too_slow = [c for c in slower if (c.heading.rate_hz or 0) < FULL_BAND_RATE_HZ]
    if too_slow:
        fault = f"too slow to be scored beside channels at {top_hz:g} Hz: {names_of(too_slow)}"
        if options.channels:
            raise InputError(f"Some channels are {fault}. Choose channels of one rate.")
        warnings.append(f"Left out as {fault}. Score them apart with --channels.")
    if resampled := [channel for channel in slower if channel not in too_slow]:
        warnings.append(f"Resampled to {top_hz:g} Hz from a lower rate: {names_of(resampled)}.")
    return [channel for channel in emg if channel not in too_slow]


def _rate(file_hz: float, options: ReadOptions, warnings: list[str]) -> float:
    if options.rate_hz is None:
        if not file_hz:
            raise InputError(
                "It states no sampling rate and has no time column. Give one in Hz with --rate."
            )
        return file_hz
    if file_hz and not math.isclose(file_hz, options.rate_hz, rel_tol=1e-3):
        warnings.append(f"The file says {file_hz:g} Hz; --rate {options.rate_hz:g} was used.")
    return options.rate_hz


def _miscounts(emg: list[Channel]) -> list[str]:
    return [
        f"The header counts {declared:,} samples, but the file holds {channel.samples:,}"
        + (": it may be cut short." if declared > channel.samples else "; all were read.")
        for channel in emg
        if (declared := channel.heading.declared_samples) and declared != channel.samples
    ][:1]


def _scale(
    emg: list[Channel], options: ReadOptions, warnings: list[str]
) -> tuple[Unit, list[float]]:
    stated = [units.microvolts_per(channel.heading.unit) for channel in emg]
    if options.unit:
        gain = units.microvolts_per(options.unit)
        if other := [c for c, own in zip(emg, stated, strict=True) if own and own != gain]:
            said = other[0].heading.unit
            warnings.append(f"The file says {said}; --unit {options.unit} was used.")
        return "uV" if gain else "counts", [gain or 1.0] * len(emg)
    unknown = [channel for channel, gain in zip(emg, stated, strict=True) if not gain]
    if not unknown:
        return "uV", [gain for gain in stated if gain]
    if len(unknown) < len(emg):
        warnings.append(
            f"No unit of voltage is given for {names_of(unknown)}, so all channels are in counts. "
            "Give --unit, or leave them out with --channels."
        )
    elif odd := [c.heading.unit for c in unknown if c.heading.unit and not _is_counts(c)]:
        warnings.append(f"The unit {odd[0]!r} is no known voltage, so amplitudes are in counts.")
    return "counts", [1.0] * len(emg)


def _is_counts(channel: Channel) -> bool:
    return units.spelling(channel.heading.unit) == units.COUNTS


def _grid(emg: list[Channel], options: ReadOptions, warnings: list[str]) -> Grid | None:
    if grid := options.parsed_grid():
        return grid
    places = [channel.heading.electrode for channel in emg if channel.heading.electrode]
    if not places:
        return None
    groups = list(dict.fromkeys(channel.heading.group for channel in emg))
    positions = tuple((place.row, place.column) for place in places)
    if len(groups) > 1 or len(set(positions)) < len(emg):
        example = next((f" {group!r}" for group in groups if group), "")
        warnings.append(
            "The channels are not all on one grid, so they are scored as separate channels. "
            f"Choose one grid with --channels{example}."
        )
        return None
    reference = next((index for index, place in enumerate(places) if place.is_reference), None)
    return _honestly_named(Grid(places[0].grid, places[0].pitch_mm, positions, reference))


def _honestly_named(grid: Grid) -> Grid:
    """A few electrodes of an 8x4 grid must not pass for the whole."""
    try:
        whole = Grid.parse(grid.name)
    except InputError:
        return grid
    return grid if whole.channels == grid.channels else replace(grid, name=f"{grid.name}-part")


def _trunk_axes(others: list[Channel]) -> list[Channel]:
    """The accelerometer that is on the trunk, or whose label names no other place."""
    axes = [
        channel
        for channel in others
        if channel.heading.kind == Kind.ACCELERATION and units.metres_per_s2(channel.heading.unit)
    ]
    on_trunk = [axis for axis in axes if _TRUNK & set(words(axis.heading.name))]
    unplaced = [
        axis
        for axis in axes
        if all(word in _NO_PLACE or word.startswith("acc") for word in words(axis.heading.name))
    ]
    chosen = on_trunk or (axes if unplaced == axes else [])
    return chosen if len(chosen) <= 3 else []


def _force(others: list[Channel]) -> list[Channel]:
    """The one force channel. Of several, as from a force plate, none is the muscle's own."""
    forces = [channel for channel in others if channel.heading.kind == Kind.FORCE]
    return forces if len(forces) == 1 else []


def _force_unit(force: list[Channel]) -> str:
    unit = force[0].heading.unit if force else ""
    return "%MVC" if "(" in unit and units.spelling(unit) == "%MVC" else unit
