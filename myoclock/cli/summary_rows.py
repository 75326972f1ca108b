"""The wording of a result's figures: a label and a line of text for each."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean

from myoclock.cli.sketches import sparkline
from scoring.result import Mfa, Result

Rows = Iterator[tuple[str, str]]

_SPARK = 24
_VERDICTS = {"younger": "younger than", "typical": "typical for", "older": "older than"}
# In each line of features, {u} stands for the unit.
_FEATURES = {
    "Amplitude": {"arv": "ARV {} {u}", "rms": "RMS {} {u}", "maximum": "maximum {} {u}"},
    "Sums": {
        "iemg": "iEMG {} {u}·s",
        "energy": "energy {} {u}²·s",
        "mean_power": "mean power {} {u}²",
    },
    "Waveform": {
        "duration_s": "over {} s",
        "waveform_length": "length {} {u}",
        "zero_crossings": "{} zero crossings",
    },
    "Spectrum": {"mnf_hz": "MNF {} Hz", "mdf_hz": "MDF {} Hz"},
    "Distribution": {"skewness": "skewness {}", "kurtosis": "excess kurtosis {}"},
}
_WITHHELD = {
    "mfa": "muscle age",
    "fatigue": "fatigue",
    "mci_uv": "MCI",
    "mcd_s": "MCD",
    "cca_mean": "CCA",
    "conduction_velocity_m_s": "conduction velocity",
}
_SLOPES = {"arv": "ARV {} {u}", "mnf_hz": "MNF {} Hz", "mdf_hz": "MDF {} Hz"}


def unit(result: Result) -> str:
    return "µV" if result.unit == "uV" else "counts"


def number(value: float | None) -> str:
    """Three significant digits, without an exponent for large values."""
    if value is None:
        return "–"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return mean(known) if known else None


def set_up(result: Result) -> str:
    grid, count = result.details.grid, len(result.channels)
    montage = f"grid {grid.name}" if grid else f"{count} channel{'s' * (count != 1)}"
    return f"{result.protocol}, {result.duration_s:.1f} s, {result.rate_hz:g} Hz, {montage}"


def withheld(result: Result) -> Rows:
    """Each reason once, after the scores that it stands for."""
    by_reason = defaultdict(list)
    for name, label in _WITHHELD.items():
        if name in result.withheld:
            by_reason[result.withheld[name]].append(label)
    for reason, labels in by_reason.items():
        names = ", ".join(labels)
        yield names[0].upper() + names[1:], reason


def scores(result: Result) -> Rows:
    found, details = result.scores, result.details
    if found.mfa:
        yield from muscle_age(found.mfa)
    if fatigue := found.fatigue:
        change = f"median frequency {fatigue.mdf_change_pct:+.1f} %"
        yield "Fatigue", f"{fatigue.score:.0f} of 100 ({change})"
    if found.mci_uv is not None:
        yield "Intensity (MCI)", f"{number(found.mci_uv)} µV"
    if found.mcd_s is not None:
        yield "Duration (MCD)", f"{found.mcd_s:.2f} s"
    if found.cca_mean is not None:
        yield "CCA", f"mean {found.cca_mean:.3f}, SD {found.cca_sd:.3f}"
    if details.propagation:
        spread = f"SD {details.propagation.sd_m_s:.2f} over {details.propagation.pairs} pairs"
        yield "Conduction velocity", f"{found.conduction_velocity_m_s:.2f} m/s ({spread})"
    if details.trunk_peak_m_s2 is not None:
        yield "Trunk", f"peak acceleration {details.trunk_peak_m_s2:.2f} m/s²"
    if effort := details.effort:
        usual, peak = (number(_mean(pct)) for pct in (effort.mean_pct_mvc, effort.peak_pct_mvc))
        yield "Effort", f"mean {usual} % MVC, peak {peak} % MVC"


def muscle_age(mfa: Mfa) -> Rows:
    yield "Muscle age", f"{whole(mfa.years)} years ({interval(mfa)})"
    if mfa.verdict:
        yield "", f"{_VERDICTS[mfa.verdict]} your age (corrected gap {mfa.gap_years:+.1f} years)"
    if mfa.vote:
        yield "", f"by vote: {mfa.vote.decade} years (the published method, far less accurate)"
    yield "", mfa.caveat
    yield "", f"model {mfa.model}"


def signal(result: Result) -> Rows:
    details = result.details
    if not (details.band_hz and details.focus):
        return
    mains = f"{details.mains_hz:g} Hz hum removed" if details.mains_hz else "no mains hum"
    yield "Cleaning", f"{details.band_hz[0]:.3g}–{details.band_hz[1]:.3g} Hz, {mains}"
    yield "SNR", "unknown" if details.snr_db is None else f"{details.snr_db:.1f} dB"
    if details.gaps:
        yield "Gaps", f"{len(details.gaps)}, the first at {details.gaps[0][0]:.1f} s"
    if peak := details.low_band_peak:
        yield "Time-frequency", f"0–50 Hz is strongest at {peak[1]:.0f} Hz, {peak[0]:.2f} s in"


def features(result: Result) -> Rows:
    found = result.details.features or {}
    for label, forms in _FEATURES.items():
        parts = [f.format(number(found[k]), u=unit(result)) for k, f in forms.items() if k in found]
        if parts:
            yield label, ", ".join(parts)


def trends(result: Result) -> Rows:
    if trend := result.details.trend:
        for label, values, (first, last) in (
            ("MDF Hz", trend.mdf_hz, trend.mdf_line_hz),
            (f"RMS {unit(result)}", trend.rms, trend.rms_line),
        ):
            yield label, f"{sparkline(values, _SPARK)}  {number(first)} to {number(last)}"
    yield from slopes(result)


def slopes(result: Result) -> Rows:
    if not (hold := result.details.hold):
        return
    parts = [f.format(f"{hold.slopes[k]:+.3g}", u=unit(result)) for k, f in _SLOPES.items()]
    yield "Every 5 s", ", ".join(parts) + (" (Laplacian)" if hold.laplacian else "")
    shapes = (f"{name.upper()} {hold.slopes[name]:+.3f}" for name in ("lsd", "csd", "rsd"))
    yield "Core shape", f"{', '.join(shapes)} over the hold"
    if torque := hold.series.get("torque_cv_pct"):
        line = f"varies {mean(torque):.1f} %, {hold.slopes['torque_cv_pct']:+.2f} every 5 s"
        lag = "" if hold.torque_lag_s is None else f"; aligned by {hold.torque_lag_s:+.2f} s"
        yield "Torque", line + lag


def walking(result: Result) -> Rows:
    if not (gait := result.details.gait):
        return
    yield "Strides", f"{gait.count} of {gait.stride_s:.2f} s, varying {gait.stride_cv_pct:.1f} %"
    for index, channel in enumerate([] if result.details.grid else result.channels):
        rms = [stride.rms[index] for stride in gait.strides]
        line = f"{sparkline(rms, _SPARK, lowest=0)}  {number(_mean(rms))} {unit(result)}"
        yield "RMS by stride" * (index == 0), f"{line}  {channel.name}"
    for index, pair in enumerate(gait.co_contraction):
        yield "Co-contraction" * (index == 0), f"{pair.pct:.0f} %  {' and '.join(pair.channels)}"


def grid(result: Result) -> Rows:
    details = result.details
    if cca := details.cca:
        yield "CCA curve", f"{sparkline(cca, 32)}  {cca[0]:.2f} to {cca[-1]:.2f}"
    if details.cca_noise_pct is not None:
        yield "CCA denoising", f"would drop {details.cca_noise_pct:.2f} % of the power"
    if details.propagation and details.propagation.innervation_row is not None:
        row = details.propagation.innervation_row + 1
        yield "Innervation zone", f"near row {row:.0f} from the bottom, and left out"
    if texture := details.texture:
        names = ("contrast", "correlation", "energy", "homogeneity")
        yield "NMF scores", ", ".join(f"{name} {getattr(texture, name):.2f}" for name in names)


def whole(years: float) -> int:
    """A half goes up, as in the app."""
    return math.floor(years + 0.5)


def interval(mfa: Mfa) -> str:
    return f"90 % interval {whole(mfa.low)}–{whole(mfa.high)}"
