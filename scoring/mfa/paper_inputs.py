"""What the papers' classifiers are given of a sit-to-stand recording under a grid."""

import numpy as np

from scoring.contraction_features import feature_matrix
from scoring.errors import InputError
from scoring.examination import Examination
from scoring.features import features
from scoring.grid import Grid
from scoring.grid_scores import grid_scores
from scoring.mfa.views import whole_rises
from scoring.mfa.vote import ballots_of
from scoring.recording import Floats
from scoring.spans import Span
from scoring.trunk import peak_acceleration

# The eight of Imrani 2021. Sizes are given as logarithms, since they spread over a decade.
SIZES = ("arv", "rms", "iemg", "maximum")
SHAPES = ("skewness", "kurtosis", "mnf_hz", "mdf_hz")
THIRDS = ("first-third", "middle-third", "last-third")


def classifier_inputs(examination: Examination) -> dict[str, Floats]:
    """Each input of the papers by name, as (rows, features).

    "channel-average", "every-channel" and the thirds of the contraction are from Imrani 2021, and
    "grid-scores" from Banerjee et al. 2020, with rise time and, if recorded, peak acceleration.
    These have a row for each rise. "vote" has one for each channel of each rise.
    """
    grid = examination.recording.grid
    if grid is None or examination.protocol != "sit-to-stand":
        raise InputError("The papers' classifiers need a sit-to-stand recording under a grid.")
    rises = [] if examination.doubt else whole_rises(examination, None)
    if not rises:
        raise InputError(examination.doubt or "The recording has no whole rise.")
    by_rise = [_of_rise(examination, grid, rise) for rise in rises]
    inputs = {name: np.array([each[name] for each in by_rise]) for name in by_rise[0]}
    if None not in (peaks := [peak_acceleration(examination.recording, rise) for rise in rises]):
        inputs["grid-scores"] = np.column_stack([inputs["grid-scores"], np.array(peaks)])
    return inputs | {"vote": ballots_of(examination, rises).reshape(-1, 4)}


def _of_rise(examination: Examination, grid: Grid, rise: Span) -> dict[str, Floats]:
    rate_hz, signal = examination.recording.rate_hz, examination.cleaned(rise)
    live = [channel for channel in range(grid.channels) if channel != grid.reference]
    table = features(signal, rate_hz)
    texture = grid_scores(feature_matrix(table), grid)
    scores = [texture.contrast, texture.correlation, texture.energy, texture.homogeneity]
    thirds = np.array_split(signal[live], len(THIRDS), axis=1)
    return {
        "channel-average": _eight(features(signal[live].mean(axis=0, keepdims=True), rate_hz)),
        "every-channel": _eight({name: values[live] for name, values in table.items()}),
        **{name: _eight(features(x, rate_hz)) for name, x in zip(THIRDS, thirds, strict=True)},
        "grid-scores": np.array([*scores, rise.samples / rate_hz]),
    }


def _eight(table: dict[str, Floats]) -> Floats:
    sizes = [np.log(np.maximum(table[name], np.finfo(float).tiny)) for name in SIZES]
    return np.concatenate(sizes + [table[name] for name in SHAPES])
