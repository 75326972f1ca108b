"""Charts of the samples themselves: the cleaned signal, and its time-frequency maps."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from myoclock.cli.summary_rows import unit
from myoclock.report import drawing
from scoring.examination import Examination
from scoring.grid import Grid
from scoring.recording import Floats
from scoring.result import Result
from scoring.spans import Span
from scoring.spectrum import TimeFrequency, time_frequency

COLUMNS = 1500
MOST_TRACES = 10
MOST_MAPS = 8
LONGEST_MAP_S = 5.0
DECIBELS = Normalize(-30, 0)


def signal_chart(examination: Examination, result: Result) -> str:
    """Each separate channel, or a grid's middle electrode, above the envelope."""
    if examination.survey is None:
        return ""
    recording, envelope = examination.recording, result.details.envelope
    channels = _traced(examination)
    times_s, lows, highs = _outline(examination, channels)
    count = len(channels) + bool(envelope)
    figure = drawing.new_figure(0.5 + (1.5 if count < 4 else 1.05) * count)
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    for axes, channel, low, high in zip(panels, channels, lows, highs, strict=False):
        axes.fill_between(times_s, low, high, color=drawing.BRAND, linewidth=0.5, zorder=2)
        name = drawing.channel_title(recording.names[channel], channel)
        drawing.dress(axes, f"{name}, {unit(result)} ({examination.quality[channel].fault})")
    if envelope:
        values = np.array(envelope.values, dtype=float)
        times_s = (np.arange(values.size) + 0.5) * envelope.step_s
        panels[-1].plot(times_s, values, color=drawing.ACCENT, linewidth=1.4)
        drawing.dress(panels[-1], f"Envelope of the scored channels, {unit(result)}")
    for axes in panels:
        _shade(axes, result)
    panels[-1].set_xlabel("Time, s", size=9, color=drawing.SOFT_INK)
    marks = (
        "Rises are green, sit-downs grey" if result.details.sit_downs else "Contractions are green"
    )
    return drawing.embedded(figure, f"The cleaned signal over time. {marks}.")


def _traced(examination: Examination) -> list[int]:
    grid = examination.recording.grid
    if grid is None:
        channels = dict.fromkeys([*examination.focus, *range(examination.recording.channels)])
        return sorted(list(channels)[:MOST_TRACES])
    middle = np.mean(grid.positions, axis=0)
    return [min(examination.usable or [0], key=lambda c: np.hypot(*grid.positions[c] - middle))]


def _outline(examination: Examination, channels: list[int]) -> tuple[Floats, Floats, Floats]:
    """The least and greatest sample in each column of the chart, read a little at a time."""
    recording = examination.recording
    parts = Span(0, recording.samples).split(min(COLUMNS, recording.samples))
    lows, highs = np.empty((2, len(channels), len(parts)))
    for column, part in enumerate(parts):
        signal = examination.cleaner.read(part.start, part.stop + 1)[channels]
        lows[:, column], highs[:, column] = np.fmin.reduce(signal, 1), np.fmax.reduce(signal, 1)
    return np.array([part.start for part in parts]) / recording.rate_hz, lows, highs


def _shade(axes: Axes, result: Result) -> None:
    contractions = [(each.start_s, each.end_s) for each in result.contractions]
    for spans, colour in ((contractions, drawing.WASH), (result.details.sit_downs, "#ecebe6")):
        bars = [(start, end - start) for start, end in spans or ()]
        axes.broken_barh(bars, (0, 1), color=colour, lw=0, transform=axes.get_xaxis_transform())
    axes.set_xlim(0, result.duration_s)


def time_frequency_chart(examination: Examination, result: Result) -> str:
    """One map for each electrode, over the start of the first contraction."""
    if result.details.low_band_peak is None:
        return ""
    recording, first = examination.recording, examination.scored[0]
    stop = min(first.stop, first.start + examination.samples(LONGEST_MAP_S))
    signal = np.nan_to_num(examination.wide_cleaner.read(first.start, stop))
    maps = time_frequency(signal, recording.rate_hz)
    usable, peak = examination.usable, maps.density[examination.usable].max()
    levels = 10 * np.log10(np.maximum(maps.density / peak, 1e-9))
    if recording.grid:
        figure = drawing.new_figure(4.4)
        left, right = figure.subplots(1, 2)
        _draw_mosaic(left, recording.grid, {channel: levels[channel] for channel in usable})
        _draw_map(right, maps, levels[usable].mean(axis=0), "Mean over the electrodes")
    else:
        shown = usable[:MOST_MAPS]
        columns = min(len(shown), 4)
        figure = drawing.new_figure(2.5 * -(-len(shown) // columns))
        for place, channel in enumerate(shown, 1):
            axes = figure.add_subplot(-(-len(shown) // columns), columns, place)
            title = drawing.channel_title(recording.names[channel][:14], channel)
            _draw_map(axes, maps, levels[channel], title)
    bar = figure.colorbar(figure.axes[-1].images[0], ax=figure.axes, pad=0.02)
    bar.ax.tick_params(color=drawing.LINE, labelcolor=drawing.SOFT_INK, labelsize=9)
    bar.set_label("dB from the peak", size=9, color=drawing.SOFT_INK)
    caption = "Power from 0 to 50 Hz in the first contraction, up to 5 s. Windows of 256 ms."
    return drawing.embedded(figure, caption)


def _draw_map(axes: Axes, maps: TimeFrequency, levels: Floats, title: str) -> None:
    half_s, half_hz = maps.times_s[0] / 4, maps.hz[-1] / max(maps.hz.size - 1, 1) / 2
    extent = maps.times_s[0] - half_s, maps.times_s[-1] + half_s, -half_hz, maps.hz[-1] + half_hz
    axes.imshow(levels, "magma", DECIBELS, origin="lower", aspect="auto", extent=extent)
    drawing.dress(axes, title, "Time from onset, s")
    axes.set_ylabel("Hz", size=9, color=drawing.SOFT_INK)


def _draw_mosaic(axes: Axes, grid: Grid, levels: dict[int, Floats]) -> None:
    """Every electrode's map in its place on the grid, as one image."""
    height, width = next(iter(levels.values())).shape
    tiles = np.full((grid.rows, height + 1, grid.columns, width + 1), np.nan)
    for channel, tile in levels.items():
        row, column = grid.positions[channel]
        tiles[row, :height, column, :width] = tile
    image = tiles.reshape(grid.rows * (height + 1), -1)
    axes.imshow(image, "magma", DECIBELS, origin="lower", aspect="auto", interpolation="nearest")
    drawing.dress(axes, "Each electrode, as it lies on the grid")
    axes.set_axis_off()
