"""Each method applied to one examination: its outcome, or the reason that there is none."""

from dataclasses import dataclass

from scoring.blocks import Progress, stage
from scoring.contraction_features import cca_curve
from scoring.examination import Examination
from scoring.fatigue import FatigueTrend, fatigue_trend
from scoring.intensity import mcd_map, mci_map
from scoring.recording import Floats
from scoring.spectrum import SPECTRAL_RATE_HZ
from scoring.velocity import Velocity, conduction_velocity


@dataclass(frozen=True)
class Measures:
    """A string stands for what could not be measured. Maps are (contractions, channels)."""

    mci: Floats | str
    mcd_s: Floats | str
    cca: Floats | str
    velocity: Velocity | str
    trend: FatigueTrend | str


def spectral_doubt(examination: Examination) -> str | None:
    """Why the signal's spectrum cannot be scored, or None."""
    rate_hz = examination.recording.rate_hz
    if examination.doubt is None and rate_hz < SPECTRAL_RATE_HZ:
        return (
            f"The sampling rate is {rate_hz:g} Hz, but this score needs at least "
            f"{SPECTRAL_RATE_HZ:g}. Record faster."
        )
    return examination.doubt


def _duration_doubt(examination: Examination) -> str | None:
    if examination.timing_doubt is None and not examination.scored[0].whole:
        return (
            "No contraction was recorded from its start to its end, so its duration is unknown. "
            "Begin and end the recording at rest."
        )
    return examination.timing_doubt


def measure(examination: Examination, progress: Progress) -> Measures:
    """Apply each method that the signal can support."""
    spectral = spectral_doubt(examination)
    return Measures(
        trend=spectral or fatigue_trend(examination, stage(progress, 0, 0.3)),
        mci=examination.doubt
        or examination.movement_doubt
        or mci_map(examination, stage(progress, 0.3, 0.6)),
        mcd_s=_duration_doubt(examination) or mcd_map(examination, stage(progress, 0.6, 0.9)),
        cca=spectral or examination.movement_doubt or cca_curve(examination),
        velocity=spectral or conduction_velocity(examination),
    )
