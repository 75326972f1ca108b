"""The top of the page: muscle age, the other scores, and what was withheld."""

from html import escape

from myoclock.cli import summary_rows
from myoclock.report.markup import facts, section
from scoring.result import Mfa, Result

SCALE_YEARS = range(20, 101, 10)
_MARGIN_YEARS = 5


def muscle_age(result: Result) -> str:
    if (mfa := result.scores.mfa) is None:
        return ""
    lines = [text for label, text in summary_rows.muscle_age(mfa) if not label]
    sentences = "".join(f"<li>{escape(line[0].upper() + line[1:])}</li>" for line in lines)
    return (
        '<section class="age"><div><h2>Muscle age</h2>'
        f'<p class="years">{summary_rows.whole(mfa.years)}<span> years</span></p>'
        f"<p>{summary_rows.interval(mfa)}</p></div>"
        f"<div>{_scale(mfa)}<ul>{sentences}</ul></div></section>"
    )


def _scale(mfa: Mfa) -> str:
    least, most = SCALE_YEARS[0] - _MARGIN_YEARS, max(SCALE_YEARS[-1], mfa.high) + _MARGIN_YEARS

    def percent(years: float) -> float:
        return round(100 * (years - least) / (most - least), 1)

    ticks = "".join(f'<span style="left:{percent(age)}%">{age}</span>' for age in SCALE_YEARS)
    return (
        '<div class="scale" aria-hidden="true">'
        f'<i style="left:{percent(mfa.low)}%;right:{100 - percent(mfa.high):.1f}%"></i>'
        f'<b style="left:{percent(mfa.years)}%"></b>{ticks}</div>'
    )


def score_tiles(result: Result) -> str:
    scores, details = result.scores, result.details
    rises = result.protocol == "sit-to-stand"
    tiles = [
        ("Rises" if rises else "Contractions", len(result.contractions), "{}", ""),
        ("Fatigue", scores.fatigue.score if scores.fatigue else None, "{:.0f}", "of 100"),
        ("Intensity (MCI)", scores.mci_uv, "{:,.0f}", "µV"),
        ("Duration (MCD)", scores.mcd_s, "{:.2f}", "s"),
        ("Conduction velocity", scores.conduction_velocity_m_s, "{:.1f}", "m/s"),
        ("CCA mean", scores.cca_mean, "{:.2f}", f"SD {scores.cca_sd or 0:.2f}"),
        ("Trunk peak", details.trunk_peak_m_s2, "{:.1f}", "m/s²"),
    ]
    items = "".join(
        f"<li>{name}<strong>{form.format(value)} <span>{unit}</span></strong></li>"
        for name, value, form, unit in tiles
        if value is not None
    )
    return f'<ul class="tiles">{items}</ul>'


def cautions(result: Result) -> str:
    warnings = "".join(f"<li>{escape(warning)}</li>" for warning in result.warnings)
    return section("Warnings", warnings and f'<ul class="warnings">{warnings}</ul>') + section(
        "Withheld", facts(summary_rows.withheld(result))
    )
