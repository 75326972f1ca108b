"""The named features that muscle-age models rest on.

Model files refer to features by name, so a name keeps its definition for good.
"""

import numpy as np

from scoring.examination import Examination
from scoring.mfa.movement import envelope_features, trunk_features
from scoring.mfa.potentials import sparseness_features, spectral_features, velocity_features
from scoring.mfa.views import View, view_of
from scoring.spans import Span

TRUNK = "trunk."
FEWEST_ROWS, FEWEST_COLUMNS = 4, 3
TOO_FEW_ELECTRODES = (
    "Too few neighbouring electrodes hold a sound signal for a muscle age. Press them on, and "
    "record again."
)

Features = dict[str, float]


def age_features(
    examination: Examination, rises: list[Span], channel: int | None, rate_hz: float
) -> Features | None:
    """Features of one bipolar `channel`, or of the grid if None, as recorded at `rate_hz`.

    Returns None if too little of the signal is sound to measure them all.
    """
    view, grid = view_of(examination, rises, channel, rate_hz), examination.recording.grid
    with np.errstate(all="ignore"):
        groups = _grid_groups(view, grid.pitch_mm) if grid else _probe_groups(view)
    if groups is None:
        return None
    groups["trunk"] = trunk_features(examination.recording, rises)
    features = {
        f"{group}.{name}": float(value)
        for group, values in groups.items()
        for name, value in values.items()
    }
    return features if np.isfinite(list(features.values())).all() else None


def _probe_groups(view: View) -> dict[str, Features]:
    return {
        "probe": spectral_features(view) | sparseness_features(view),
        "envelope": envelope_features(view),
    }


def _grid_groups(view: View, pitch_mm: float) -> dict[str, Features] | None:
    """Each difference narrows the view to units nearer the skin, which tells depth from size."""
    views = {
        "along_twice": view.differenced(along=2),
        "across": view.differenced(across=1),
        "across_twice": view.differenced(across=2),
    }
    narrow = views["along_twice"].sound
    if not (views["across_twice"].sound.any() and (narrow[:, :-1] & narrow[:, 1:]).any()):
        return None
    return {
        **{name: spectral_features(v) | sparseness_features(v) for name, v in views.items()},
        "monopolar": spectral_features(view),
        "fibres": velocity_features(views["along_twice"], pitch_mm),
        "envelope": envelope_features(view),
    }
