"""Charts of a result's curves: canonical correlations, and trends of fatigue, shape and gait."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.ticker import MaxNLocator

from myoclock.cli.summary_rows import unit
from myoclock.report import drawing
from scoring.result import Result

MOST_MUSCLES = 4

Series = Mapping[str, Sequence[float | None]]


def cca_chart(result: Result) -> str:
    if not (curve := result.details.cca):
        return ""
    figure = drawing.new_figure(2.5)
    axes = figure.subplots()
    axes.plot(range(1, len(curve) + 1), curve, "o-", color=drawing.BRAND, markersize=4)
    axes.axhline(float(np.mean(curve)), color=drawing.ACCENT, linewidth=1, linestyle="--")
    axes.set_ylim(0, 1.04)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    drawing.dress(axes, "Canonical correlation", "Source")
    caption = (
        "The CCA curve: how much each source resembles itself one sample earlier. The dashed line "
        "is the mean."
    )
    return drawing.embedded(figure, caption)


def fatigue_chart(result: Result) -> str:
    if not (trend := result.details.trend):
        return ""
    series = {"Median frequency, Hz": trend.mdf_hz, f"RMS, {unit(result)}": trend.rms}
    caption = (
        "Spectrum and amplitude within the contractions. A tiring muscle's median frequency falls "
        "while its amplitude rises."
    )
    return _trends(trend.times_s, series, caption)


def hold_chart(result: Result) -> str:
    if not (hold := result.details.hold):
        return ""
    titles = {
        "arv": f"ARV, {unit(result)}",
        "mnf_hz": "Mean frequency, Hz",
        "mdf_hz": "Median frequency, Hz",
        "torque_cv_pct": "Torque variation, %",
    }
    series = {title: hold.series[key] for key, title in titles.items() if key in hold.series}
    after = ", after the Laplacian filter" if hold.laplacian else ""
    return _trends(hold.times_s, series, f"The hold in windows of 5 s{after}.")


def shape_chart(result: Result) -> str:
    if not (hold := result.details.hold):
        return ""
    titles = {"lsd": "Left tail (LSD)", "csd": "Centre (CSD)", "rsd": "Right tail (RSD)"}
    caption = "Core shape: how far each part of the amplitude's distribution is from a Gaussian's."
    return _trends(
        hold.times_s, {title: hold.series[key] for key, title in titles.items()}, caption
    )


def stride_chart(result: Result) -> str:
    if not (gait := result.details.gait):
        return ""
    series = {
        drawing.channel_title(channel.name[:14], index): values
        for index, channel in enumerate(result.channels)
        if any(values := [stride.rms[index] for stride in gait.strides])
    }
    times_s = [stride.start_s for stride in gait.strides]
    shown = dict(list(series.items())[:MOST_MUSCLES])
    return _trends(times_s, shown, f"The RMS of each stride, in {unit(result)}.") if shown else ""


def _trends(times_s: Sequence[float], series: Series, caption: str) -> str:
    """A panel for each series: its points, and the straight line through them."""
    figure, times = drawing.new_figure(2.5), np.array(times_s)
    panels = figure.subplots(1, len(series), squeeze=False)[0]
    for axes, (title, points) in zip(panels, series.items(), strict=True):
        values = np.array(points, dtype=float)
        known = ~np.isnan(values)
        axes.plot(times, values, "o", color=drawing.BRAND, markersize=3.5, alpha=0.75)
        if known.sum() > 2:
            line = np.polynomial.Polynomial.fit(times[known], values[known], 1)
            axes.plot(times[[0, -1]], line(times[[0, -1]]), color=drawing.ACCENT)
        drawing.dress(axes, title, "Time, s")
    return drawing.embedded(figure, caption)
