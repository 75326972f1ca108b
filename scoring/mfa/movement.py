"""How the rise is made: its pace, the shape of the effort, and the trunk's vigour.

The old rise more slowly, with two peaks of effort where the young have one (Imrani 2021).
"""

import numpy as np

from scoring.blocks import read_finite
from scoring.filtering import fill_gaps
from scoring.mfa.views import RATE_HZ, View
from scoring.recording import Floats, Recording
from scoring.spans import Span
from scoring.trunk import height_gained_m, vertical_acceleration

# Ours:
PROFILE_POINTS = 24
COSINES, HARMONICS = 4, 3
EDGE_SHARE = 0.01
RISE_HEIGHT_M = (0.1, 1.0)
GRAVITY_M_S2, NO_GRAVITY_M_S2 = (8.0, 12.0), 0.4


def envelope_features(view: View) -> dict[str, float]:
    """The log duration of a rise, and the low harmonics of its log envelope."""
    envelopes = [fill_gaps(np.abs(np.diff(rise[view.sound]))).mean(axis=0) for rise in view.rises]
    durations_s, profiles = zip(*map(_profile, envelopes), strict=True)
    shape = np.log(np.mean(profiles, axis=0))
    phase = (np.arange(PROFILE_POINTS) + 0.5) / PROFILE_POINTS
    features = {"duration": np.log(durations_s).mean()}
    for order in range(1, COSINES + 1):
        features[f"cosine_{order}"] = np.mean(shape * np.cos(np.pi * order * phase))
    for order in range(1, HARMONICS + 1):
        features[f"harmonic_{order}"] = abs(np.mean(shape * np.exp(2j * np.pi * order * phase)))
    return features


def _profile(envelope: Floats) -> tuple[float, Floats]:
    """The duration and shape of all but the faint edges, whose ends depend on the noise."""
    area = np.concatenate([[0], np.cumsum(envelope)]) / envelope.sum()
    samples = np.arange(area.size)
    start, stop = np.interp([EDGE_SHARE, 1 - EDGE_SHARE], area, samples)
    profile = np.diff(np.interp(np.linspace(start, stop, PROFILE_POINTS + 1), samples, area))
    return (stop - start) / RATE_HZ, profile / profile.mean()


def trunk_features(recording: Recording, rises: list[Span]) -> dict[str, float]:
    """The log swing and RMS of the vertical acceleration; nothing if it cannot be relied on."""
    verticals = [
        vertical
        for rise in rises
        if (vertical := vertical_acceleration(recording, rise)) is not None
        and _shows_a_rise(recording, rise)
    ]
    if 2 * len(verticals) <= len(rises):
        return {}
    return {
        "swing": float(np.mean([np.log(np.ptp(vertical)) for vertical in verticals])),
        "rms": float(np.mean([np.log(vertical.std()) for vertical in verticals])),
    }


def _shows_a_rise(recording: Recording, rise: Span) -> bool:
    """A sensor in the wrong unit or place fails this, as does one that mistakes lean for lift.

    Lean and lift can be told apart only from all three axes, or if gravity was taken out.
    """
    if recording.acceleration is None:
        return False
    raw = read_finite(recording.acceleration, rise.start, rise.stop)
    level = np.linalg.norm(fill_gaps(raw).mean(axis=1))
    with_gravity = len(raw) == 3 and GRAVITY_M_S2[0] < level < GRAVITY_M_S2[1]
    lifted = RISE_HEIGHT_M[0] < (height_gained_m(recording, rise) or 0) < RISE_HEIGHT_M[1]
    return bool(lifted and (with_gravity or level < NO_GRAVITY_M_S2))
