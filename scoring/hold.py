"""Classical fatigue and core shape over a sustained contraction (Krishnan et al.)."""

import numpy as np

from scoring.blocks import Progress, read_finite
from scoring.core_shape import PARTS, core_shape
from scoring.details import Hold
from scoring.examination import Examination
from scoring.fatigue import steady_part
from scoring.filtering import fill_gaps, framed
from scoring.recording import Floats
from scoring.rounding import figure, figures, thinned
from scoring.spans import Span
from scoring.spatial import laplacian
from scoring.spectrum import Spectrum, hann, periodograms
from scoring.torque import torque_lag_s, variation_pct
from scoring.trends import fit_line

WINDOW_S, PARTS_IN_WINDOW = 5.0, 5
FEWEST_WINDOWS = 3
BRISK_CONTRACTIONS = 3
MOST_POINTS = 120
_ALIGNING_S = 60.0


def hold_trends(examination: Examination, progress: Progress | None = None) -> Hold | None:
    """The trends over the longest contraction; None unless it is steady for 15 s."""
    if not examination.contractions:
        return None
    hold = max(examination.contractions, key=lambda burst: burst.samples)
    lag_s = _torque_lag_s(examination, hold)
    rows = {}
    for window in steady_part(examination, hold).windows(examination.samples(WINDOW_S)):
        signal, filtered = _spatially_filtered(examination, window)
        if signal.shape[1] > window.samples / 2:
            time_s = (window.start + window.stop) / 2 / examination.recording.rate_hz
            rows[time_s] = _figures(signal, examination) | _torque(examination, window, lag_s)
        if progress:
            progress((window.stop - hold.start) / hold.samples)
    if len(rows) < FEWEST_WINDOWS:
        return None
    times_s, tables = np.array(list(rows)), list(rows.values())
    names = [name for name in tables[0] if all(name in table for table in tables)]
    series = {name: np.array([table[name] for table in tables]) for name in names}
    return Hold(
        laplacian=filtered,
        times_s=thinned(times_s, MOST_POINTS).round(2).tolist(),
        series={name: figures(thinned(values, MOST_POINTS)) for name, values in series.items()},
        slopes={name: figure(_slope(name, times_s, values)) for name, values in series.items()},
        torque_lag_s=lag_s,
    )


def _slope(name: str, times_s: Floats, values: Floats) -> float:
    windows = 1.0 if name in PARTS else (times_s[-1] - times_s[0]) / WINDOW_S
    return float(fit_line(times_s, values).change / windows)


def _spatially_filtered(examination: Examination, window: Span) -> tuple[Floats, bool]:
    """A grid's Laplacian channels if it has any, else the channels in focus; and which it was."""
    signal, grid = examination.cleaned(window), examination.recording.grid
    if grid and len(sharpened := laplacian(signal, grid)):
        return sharpened, True
    return signal[list(examination.focus)], False


def _figures(signal: Floats, examination: Examination) -> dict[str, float]:
    part = examination.samples(WINDOW_S) // PARTS_IN_WINDOW
    parts = periodograms(signal, examination.recording.rate_hz, hann(part), hop=part)
    spectrum = Spectrum(parts.hz, parts.density.mean(axis=1))
    by_channel = {
        "arv": np.abs(signal).mean(axis=1),
        "mnf_hz": spectrum.mean_hz(),
        "mdf_hz": spectrum.median_hz(),
    }
    return {name: float(row.mean()) for name, row in (by_channel | core_shape(signal)).items()}


def _torque_lag_s(examination: Examination, hold: Span) -> float | None:
    """The torque's delay, if three brisk contractions come before the hold to show it."""
    force, hop = examination.recording.force, examination.hop
    brisk = [burst for burst in examination.contractions if burst.stop <= hold.start]
    if force is None or len(brisk) < BRISK_CONTRACTIONS:
        return None
    start = max(brisk[-BRISK_CONTRACTIONS].start - examination.samples(2), 0) // hop
    stop = min((brisk[-1].stop + hold.start) // 2, start * hop + examination.samples(_ALIGNING_S))
    torque = framed(fill_gaps(read_finite(force, start * hop, stop)[0]), hop).mean(axis=1)
    envelope = examination.envelope[start : start + torque.size]
    return round(torque_lag_s(envelope, torque, examination.recording.rate_hz / hop), 3)


def _torque(examination: Examination, window: Span, lag_s: float | None) -> dict[str, float]:
    force = examination.recording.force
    if force is None:
        return {}
    lag = round((lag_s or 0) * examination.recording.rate_hz)
    variation = variation_pct(read_finite(force, window.start + lag, window.stop + lag)[0])
    return {} if variation is None else {"torque_cv_pct": variation}
