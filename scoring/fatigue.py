"""The fatigue score: the spectral fall and amplitude rise within contractions."""

import math
from dataclasses import dataclass

import numpy as np

from scoring.blocks import Progress
from scoring.examination import Examination
from scoring.filtering import fill_gaps, moving_mean
from scoring.recording import Floats
from scoring.result import Fatigue
from scoring.spans import Span
from scoring.spectrum import welch
from scoring.trends import fit_line

HOLD_WINDOW_S = 1.0
REPETITION_WINDOW_S = 5.0
FEWEST_WINDOWS = 5
RAMP_SHARE = 0.85  # assumed: a ramp ends at this share of the median level of its 15 s
_END_S = 15.0
MOST_SCATTER = 0.2  # assumed: of the MDF about its line, as a share of the MDF
FALL_SCALE_PCT = 25.0  # assumed: a fall of this size, with steady amplitude, scores 63


@dataclass(frozen=True)
class FatigueTrend:
    """MDF and RMS of each repetition, or each second of a hold, averaged over channels."""

    times_s: Floats
    mdf_hz: Floats
    rms: Floats


def fatigue_trend(examination: Examination, progress: Progress | None = None) -> FatigueTrend:
    """Measure the contractions only, and leave out the ramps at either end of a hold."""
    rate_hz, rows = examination.recording.rate_hz, []
    for span in _windows(examination):
        signal = examination.cleaned(span)[list(examination.focus)]
        if signal.shape[1] > span.samples / 2:
            rms = np.sqrt(np.vecdot(signal, signal) / signal.shape[1]).mean()
            mdf_hz = welch(signal, rate_hz).median_hz().mean()
            rows.append(((span.start + span.stop) / 2 / rate_hz, mdf_hz, rms))
        if progress:
            progress(span.stop / examination.recording.samples)
    return FatigueTrend(*np.reshape(rows, (-1, 3)).T)


def steady_part(examination: Examination, hold: Span) -> Span:
    """A hold without its ramps. Each end has its own level, since fatigue raises the amplitude."""
    hop = examination.hop
    envelope = fill_gaps(examination.envelope[hold.start // hop : hold.stop // hop])
    slow = moving_mean(envelope, examination.samples(HOLD_WINDOW_S) / hop)
    reach = examination.samples(_END_S) // hop
    up, down = (
        int(np.argmax(end >= RAMP_SHARE * np.median(end)))
        for end in (slow[:reach], slow[::-1][:reach])
    )
    return Span(hold.start + up * hop, hold.stop - down * hop)


def _windows(examination: Examination) -> list[Span]:
    if examination.protocol == "sustained":
        holds = (steady_part(examination, hold) for hold in examination.efforts)
        length = examination.samples(HOLD_WINDOW_S)
        return [window for hold in holds for window in hold.windows(length)]
    longest = examination.samples(REPETITION_WINDOW_S)
    return [piece for burst in examination.scored for piece in burst.pieces(longest)]


def fatigue_score(trend: FatigueTrend, errors: float = 1.0) -> Fatigue | str:
    """Score a trend from 0 to 100, or say why it cannot be scored.

    Only the part of the MDF's fall beyond `errors` standard errors counts. A rising amplitude
    adds up to half as much again; alone it means more force, not fatigue (Luttmann et al. 2000).
    """
    if trend.times_s.size < FEWEST_WINDOWS:
        return (
            f"Fatigue needs at least {FEWEST_WINDOWS} repetitions or a hold of "
            f"{FEWEST_WINDOWS + 1} s, and this recording has less."
        )
    mdf, rms = fit_line(trend.times_s, trend.mdf_hz), fit_line(trend.times_s, trend.rms)
    limit_hz = MOST_SCATTER * max(mdf.first, 0)
    if mdf.scatter >= limit_hz:
        return (
            f"The median frequency jumps about too much to show a trend: by {mdf.scatter:.1f} Hz, "
            f"and the limit is {limit_hz:.1f} Hz. Repeat the same movement, with the same effort."
        )
    fall_pct = 100 * max(-mdf.change - errors * mdf.error, 0) / mdf.first
    rise = min(max(rms.change, 0) / rms.first, 1) if rms.first > 0 else 1
    score = 100 * (1 - math.exp(-fall_pct * (1 + rise / 2) / FALL_SCALE_PCT))
    return Fatigue(score=round(score, 1), mdf_change_pct=round(100 * mdf.change / mdf.first, 1))
