"""Filling in a result's details from an examination and its measures."""

from typing import Any

import numpy as np

from scoring.blocks import Progress
from scoring.calibration import Calibration, effort
from scoring.cca import cca_denoise
from scoring.contraction_features import mean_features, measured_spans, texture
from scoring.details import Curve, Details, Layout, Maps, Propagation, Texture, Trend
from scoring.examination import Examination
from scoring.fatigue import FEWEST_WINDOWS, FatigueTrend
from scoring.features import SPECTRAL_FEATURES
from scoring.filtering import band_at, mean_present
from scoring.gait import gait
from scoring.grid import Grid
from scoring.hold import hold_trends
from scoring.measures import Measures, spectral_doubt
from scoring.notices import gaps_s
from scoring.recording import Floats
from scoring.rounding import by_channel, figure, figures, thinned
from scoring.spans import Span
from scoring.spectrum import time_frequency
from scoring.trends import fit_line
from scoring.trunk import peak_accelerations

CURVE_POINTS = 600
TREND_POINTS = 200
MOST_GAPS = 100

Fields = dict[str, Any]


def describe(
    examination: Examination,
    measures: Measures,
    calibration: Calibration | None,
    progress: Progress,
) -> tuple[Details, list[str]]:
    """The details, and a warning for each one that was expected but cannot be given."""
    table = {} if examination.doubt else mean_features(examination)
    fields = _overview(examination) | _measured(examination, measures)
    fields["maps"] = _maps(examination, measures, table)
    warnings = []
    if table:
        fields |= _from_features(examination, table)
    if examination.protocol == "sustained" and not spectral_doubt(examination):
        fields["hold"] = hold_trends(examination, progress)
    if examination.protocol == "walking" and not examination.doubt:
        fields["gait"] = gait(examination)
        if fields["gait"] is None:
            warnings.append(
                "No regular strides were found. Walk ten steps or more at an even pace."
            )
    if calibration:
        fields["effort"] = examination.doubt or effort(examination, calibration)
        if isinstance(fields["effort"], str):
            warnings.append(f"No % MVC is given: {fields.pop('effort').rstrip('.')}.")
    progress(1)
    return Details(**fields), warnings


def _overview(examination: Examination) -> Fields:
    recording, snr_db = examination.recording, examination.snr_db
    trunk = peak_accelerations(examination) if examination.protocol == "sit-to-stand" else []
    return {
        "focus": [recording.names[channel] for channel in examination.focus],
        "band_hz": figures(band_at(recording.rate_hz)),
        "mains_hz": examination.cleaner.mains_hz,
        "snr_db": None if snr_db is None else round(snr_db, 1),
        "gaps": gaps_s(examination)[:MOST_GAPS] or None,
        "sit_downs": [
            (round(span.start / recording.rate_hz, 3), round(span.stop / recording.rate_hz, 3))
            for span in examination.sit_downs
        ]
        or None,
        "envelope": _curve(examination) if examination.envelope.size else None,
        "grid": _layout(recording.grid) if recording.grid else None,
        "trunk_peak_m_s2": figure(float(np.mean(trunk))) if trunk else None,
    }


def _curve(examination: Examination) -> Curve:
    values = thinned(examination.envelope, CURVE_POINTS)
    frames = -(-examination.envelope.size // CURVE_POINTS)
    step_s = frames * examination.hop / examination.recording.rate_hz
    return Curve(step_s=step_s, values=by_channel(values, range(values.size)))


def _layout(grid: Grid) -> Layout:
    return Layout(
        name=grid.name,
        rows=grid.rows,
        columns=grid.columns,
        pitch_mm=grid.pitch_mm,
        positions=list(grid.positions),
    )


def _maps(examination: Examination, measures: Measures, table: dict[str, Floats]) -> Maps | None:
    maps = {"rms": table.get("rms"), "snr_db": examination.channel_snr_db}
    for name, values in (("mci", measures.mci), ("mcd_s", measures.mcd_s)):
        maps[name] = None if isinstance(values, str) else mean_present(values)
    usable, focus = examination.usable, examination.focus
    shown = {
        name: by_channel(values, focus if name == "mcd_s" else usable)
        for name, values in maps.items()
        if values is not None
    }
    return Maps(**shown) if shown else None


def _measured(examination: Examination, measures: Measures) -> Fields:
    fields: Fields = {}
    if not isinstance(measures.cca, str):
        fields["cca"] = figures(measures.cca)
        fields["cca_noise_pct"] = _cca_noise_pct(examination)
    if not isinstance(velocity := measures.velocity, str):
        row = velocity.innervation_row
        fields["propagation"] = Propagation(
            sd_m_s=figure(velocity.sd_m_s),
            pairs=velocity.pairs,
            innervation_row=None if row is None else round(row, 1),
        )
    if not isinstance(measures.trend, str) and measures.trend.times_s.size >= FEWEST_WINDOWS:
        fields["trend"] = _trend(measures.trend)
    return fields


def _cca_noise_pct(examination: Examination) -> float | None:
    longest = max(measured_spans(examination), key=lambda span: span.samples)
    signal = examination.cleaned(longest.middle(examination.samples(5)))[examination.usable]
    if signal.shape[1] <= 2 * len(signal) or not signal.any():
        return None
    # Band-passed white noise resembles its own past too, the more so the faster it is sampled.
    low, high = np.array(band_at(examination.recording.rate_hz)) / examination.recording.rate_hz
    of_noise = np.cos(2 * np.pi * np.linspace(low, high, 200)).mean()
    dropped = signal - cca_denoise(signal, least_correlation=(1 + of_noise) / 2)
    return round(100 * float(np.sum(dropped**2) / np.sum(signal**2)), 2)


def _trend(trend: FatigueTrend) -> Trend:
    mdf, rms = fit_line(trend.times_s, trend.mdf_hz), fit_line(trend.times_s, trend.rms)
    return Trend(
        times_s=thinned(trend.times_s, TREND_POINTS).round(2).tolist(),
        mdf_hz=figures(thinned(trend.mdf_hz, TREND_POINTS)),
        rms=figures(thinned(trend.rms, TREND_POINTS)),
        mdf_line_hz=(figure(mdf.first), figure(mdf.last)),
        rms_line=(figure(rms.first), figure(rms.last)),
    )


def _from_features(examination: Examination, table: dict[str, Floats]) -> Fields:
    spectral = spectral_doubt(examination) is None
    means = {
        name: figure(values[list(examination.focus)].mean())
        for name, values in table.items()
        if spectral or name not in SPECTRAL_FEATURES
    }
    if not spectral:
        return {"features": means}
    fields = {"features": means, "low_band_peak": _low_band_peak(examination)}
    if scores := texture(examination, table):
        statistics = {k: round(v, 4) for k, v in vars(scores).items() if k != "clusters"}
        return fields | {"texture": Texture(**statistics, clusters=list(scores.clusters))}
    return fields


def _low_band_peak(examination: Examination) -> tuple[float, float]:
    first = examination.scored[0]
    span = Span(first.start, min(first.stop, first.start + examination.samples(5)))
    signal = examination.wide_cleaner.read(span.start, span.stop)[list(examination.focus)]
    maps = time_frequency(np.nan_to_num(signal), examination.recording.rate_hz)
    density = maps.density.mean(axis=0)
    row, column = np.unravel_index(density.argmax(), density.shape)
    return round(float(maps.times_s[column]), 2), round(float(maps.hz[row]), 1)
