"""Features of each stride, and the co-contraction of opposing muscles."""

import re
from itertools import combinations

import numpy as np

from scoring.details import CoContraction, Gait, Stride
from scoring.envelope import linear_envelope
from scoring.examination import Examination
from scoring.filtering import fill_gaps, ratio
from scoring.recording import Floats, Recording
from scoring.rounding import by_channel, figure
from scoring.spans import Span, spread
from scoring.spectrum import SPECTRAL_RATE_HZ, welch
from scoring.strides import find_strides

FEWEST_STRIDES = 2
MOST_STRIDES = 100
_MOST_VALUES = 1000  # strides × channels, to keep the result small
_CYCLE_POINTS = 100
_OPPONENTS = (
    (("tibialis",), ("gastrocnemius", "soleus")),
    (("rectus-femoris", "vastus"), ("biceps-femoris", "semitendinosus", "semimembranosus")),
)
_SIDE = re.compile(r"(?<![a-z])(?:(l)(?:eft|t)?|(r)(?:ight|t)?)(?![a-z])", re.I)


def co_contraction_pct(first: Floats, second: Floats) -> float:
    """Twice the area that two normalised envelopes share, over their total area.

    After Falconer and Winter 1985: 0 for muscles that take turns, 100 for identical ones.
    """
    return float(200 * ratio(np.minimum(first, second).sum(), (first + second).sum()))


def gait(examination: Examination) -> Gait | None:
    """The strides of a walk; None unless the leading muscle repeats itself at least twice."""
    recording, hop = examination.recording, examination.hop
    onsets = [burst.start // hop for burst in examination.contractions if burst.whole]
    frames = find_strides(examination.envelope, onsets, recording.rate_hz / hop) if onsets else []
    if len(frames) < FEWEST_STRIDES:
        return None
    spans = [Span(cycle.start * hop, cycle.stop * hop) for cycle in frames]
    shown = spread(spans, min(MOST_STRIDES, max(_MOST_VALUES // recording.channels, 2)))
    strides, cycles = zip(*(_stride(examination, span) for span in shown), strict=True)
    durations_s = np.array([span.samples for span in spans]) / recording.rate_hz
    return Gait(
        count=len(spans),
        stride_s=figure(durations_s.mean()),
        stride_cv_pct=round(float(100 * durations_s.std(ddof=1) / durations_s.mean()), 1),
        strides=list(strides),
        co_contraction=_co_contractions(examination, np.array(cycles)),
    )


def _stride(examination: Examination, span: Span) -> tuple[Stride, Floats]:
    """A stride's features, and its envelopes at 100 points of the cycle."""
    rate_hz, margin = examination.recording.rate_hz, min(examination.samples(0.3), span.start)
    wider = examination.cleaner.read(span.start - margin, span.stop + margin)
    signal = wider[:, margin : margin + span.samples]
    intact = [c for c in examination.usable if not np.isnan(signal[c]).any()]
    points = margin + np.arange(_CYCLE_POINTS) * signal.shape[1] // _CYCLE_POINTS
    cycle = linear_envelope(fill_gaps(wider), rate_hz)[:, points]
    mdf_hz = by_channel(welch(np.nan_to_num(signal), rate_hz).median_hz(), intact)
    stride = Stride(
        start_s=round(span.start / rate_hz, 3),
        end_s=round(span.stop / rate_hz, 3),
        rms=by_channel(np.sqrt(np.mean(signal**2, axis=1)), intact),
        peak_pct=by_channel(100 * cycle.argmax(axis=1) / _CYCLE_POINTS, intact),
        mdf_hz=mdf_hz if rate_hz >= SPECTRAL_RATE_HZ else None,
    )
    return stride, cycle


def _co_contractions(examination: Examination, cycles: Floats) -> list[CoContraction]:
    """`cycles` is (strides, channels, points). Each muscle is scaled to its mean peak."""
    scaled = ratio(cycles, cycles.max(axis=2, keepdims=True).mean(axis=0))
    names = examination.recording.names
    return [
        CoContraction(
            channels=(names[first], names[second]),
            pct=round(co_contraction_pct(scaled[:, first], scaled[:, second]), 1),
        )
        for first, second in combinations(examination.usable, 2)
        if _oppose(examination.recording, first, second)
    ]


def _oppose(recording: Recording, first: int, second: int) -> bool:
    """Whether two channels lie on opposing muscles of one leg. A lone unnamed pair is taken to."""
    sides = {
        match.lastindex for c in (first, second) if (match := _SIDE.search(recording.names[c]))
    }
    if recording.grid or len(sides) > 1:
        return False
    a, b = recording.muscles[first], recording.muscles[second]
    return (recording.channels == 2 and not (a or b)) or any(
        (a.startswith(front) and b.startswith(back)) or (b.startswith(front) and a.startswith(back))
        for front, back in _OPPONENTS
    )
