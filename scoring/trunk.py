"""How the trunk moves during a contraction, from the accelerometer."""

from typing import TYPE_CHECKING

import numpy as np

from scoring.blocks import read_finite
from scoring.filtering import fill_gaps, low_pass
from scoring.recording import Floats, Recording
from scoring.spans import Span

if TYPE_CHECKING:
    from scoring.examination import Examination

MOVEMENT_HZ = 5.0  # assumed: the trunk moves slower than this, and knocks are faster
LEAD_S = 0.5  # the trunk leans forward before the thigh works
LONGEST_S = 20.0
_HAS_GRAVITY_M_S2 = 5.0


def _movement(recording: Recording, span: Span) -> Floats | None:
    """The low-passed acceleration around `span`; None without one, or if much of it is lost."""
    if recording.acceleration is None:
        return None
    span = span.middle(round(LONGEST_S * recording.rate_hz))
    lead = round(LEAD_S * recording.rate_hz)
    raw = read_finite(recording.acceleration, span.start - lead, span.stop + lead)
    if raw.size == 0 or np.isnan(raw).mean() > 0.25:
        return None
    filled = fill_gaps(raw)
    return (
        low_pass(filled, recording.rate_hz, MOVEMENT_HZ) if np.ptp(filled, axis=1).any() else None
    )


def peak_acceleration(recording: Recording, span: Span) -> float | None:
    """The largest departure from the resting acceleration, in m/s²."""
    movement = _movement(recording, span)
    if movement is None:
        return None
    ends = max(round(0.1 * recording.rate_hz), 1)
    resting = np.hstack([movement[:, :ends], movement[:, -ends:]]).mean(axis=1, keepdims=True)
    return float(np.linalg.norm(movement - resting, axis=0).max())


def peak_accelerations(examination: "Examination") -> list[float]:
    """The trunk's peak acceleration in m/s², for each contraction in which it was recorded."""
    peaks = (peak_acceleration(examination.recording, span) for span in examination.scored)
    return [peak for peak in peaks if peak is not None]


def vertical_acceleration(recording: Recording, span: Span) -> Floats | None:
    """The upward acceleration in m/s² from 0.5 s before `span` to 0.5 s after, less its mean.

    With gravity in the signal the sensor may lie any way up. Without, the last axis points up.
    """
    movement = _movement(recording, span)
    if movement is None:
        return None
    has_gravity = np.linalg.norm(movement.mean(axis=1)) > _HAS_GRAVITY_M_S2
    vertical = np.linalg.norm(movement, axis=0) if has_gravity else movement[-1]
    return np.asarray(vertical - vertical.mean())


def height_gained_m(recording: Recording, span: Span) -> float | None:
    """How far the sensor went up, given that it stood still before and after."""
    vertical = vertical_acceleration(recording, span)
    return None if vertical is None else float(np.cumsum(vertical).sum() / recording.rate_hz**2)
