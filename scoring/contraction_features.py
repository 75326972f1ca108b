"""Features and canonical correlations of an examination's contractions."""

import numpy as np

from scoring.cca import cca_coefficients
from scoring.examination import Examination
from scoring.features import features
from scoring.grid_scores import CLUSTERS, GridScores, grid_scores
from scoring.recording import Floats
from scoring.spans import Span, spread

LONGEST_S = 20.0  # of a longer contraction, the middle is measured
MOST_CONTRACTIONS = 60  # of more, an even spread is measured
FEWEST_CCA_CHANNELS = 4
NMF_FEATURES = (  # Banerjee et al. 2020
    "rms", "arv", "iemg", "skewness", "kurtosis",
    "mean_power", "mnf_hz", "energy", "zero_crossings",
)  # fmt: skip


def measured_spans(examination: Examination) -> list[Span]:
    """The contractions whose features are taken: a bounded amount, however long the recording."""
    longest = examination.samples(LONGEST_S)
    return [span.middle(longest) for span in spread(examination.scored, MOST_CONTRACTIONS)]


def mean_features(examination: Examination) -> dict[str, Floats]:
    """Each feature by channel, averaged over the contractions; empty if there is none."""
    signals = (examination.cleaned(span) for span in measured_spans(examination))
    tables = [features(signal, examination.recording.rate_hz) for signal in signals if signal.size]
    return {name: np.mean([t[name] for t in tables], axis=0) for name in (tables or [{}])[0]}


def feature_matrix(table: dict[str, Floats]) -> Floats:
    """The (channels, features) matrix of a `mean_features` table that the grid scores factorise."""
    return np.column_stack([table[name] for name in NMF_FEATURES])


def texture(examination: Examination, table: dict[str, Floats]) -> GridScores | None:
    """The NMF grid scores of a `mean_features` table; None without a grid that can bear them."""
    grid = examination.recording.grid
    if grid is None or not table or len(examination.usable) <= CLUSTERS:
        return None
    return grid_scores(feature_matrix(table), grid)


def cca_curve(examination: Examination) -> Floats | str:
    """The good electrodes' canonical correlations, averaged over the contractions, or why not."""
    channels = examination.usable
    if examination.recording.grid is None or len(channels) < FEWEST_CCA_CHANNELS:
        return f"CCA needs a grid with at least {FEWEST_CCA_CHANNELS} good electrodes."
    signals = (examination.cleaned(span)[channels] for span in measured_spans(examination))
    curves = [cca_coefficients(x) for x in signals if x.shape[1] >= 10 * len(channels)]
    rank = min((curve.size for curve in curves), default=0)
    if rank < 2:
        return "CCA needs longer contractions, and electrodes that do not repeat each other."
    return np.asarray(np.mean([curve[:rank] for curve in curves], axis=0))
