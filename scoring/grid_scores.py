"""Clusters of electrodes by semi-NMF, and the texture of their map (Banerjee et al. 2020)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Floats

CLUSTERS = 5  # Banerjee et al. 2020
ITERATIONS = 200  # assumed; a fixed count keeps the labels reproducible
START_OFFSET = 0.2  # Ding et al. 2010: a coefficient that starts at zero would stay there
NO_ELECTRODE = -1
_TINY = 1e-12

Labels = NDArray[np.int64]


@dataclass(frozen=True)
class GridScores:
    """Co-occurrence statistics of the cluster map.

    `clusters` holds one label for each channel: 1 for the weakest cluster, counting up with
    amplitude, and 0 for the reference electrode.
    """

    contrast: float
    correlation: float
    energy: float
    homogeneity: float
    clusters: tuple[int, ...]


def grid_scores(features: Floats, grid: Grid) -> GridScores:
    """Cluster a grid's channels by their features, and score the map of the clusters.

    Args:
        features: (channels, features), in any units. The first column is an amplitude, by which
            the clusters are numbered. The reference electrode's row is ignored.
        grid: where the channels lie.
    """
    features = np.asarray(features, dtype=np.float64)
    if features.ndim != 2 or features.shape[0] != grid.channels or features.shape[1] == 0:
        raise InputError(
            f"features has shape {features.shape}, but grid {grid.name} needs "
            f"({grid.channels}, features)."
        )
    live = np.array([channel != grid.reference for channel in range(grid.channels)])
    if not np.isfinite(features[live]).all():
        raise InputError("features must be finite on every channel but the reference.")
    labels = np.zeros(grid.channels, dtype=np.int64)
    labels[live] = cluster_channels(features[live])
    image = np.full((grid.rows, grid.columns), NO_ELECTRODE)
    image[tuple(np.transpose(grid.positions))] = labels
    return GridScores(*texture(image), clusters=tuple(labels.tolist()))


def cluster_channels(features: Floats) -> Labels:
    """Label each row of (channels, features) from 1 up, in order of the first feature's mean."""
    if len(features) <= CLUSTERS:
        raise InputError(f"Clustering needs over {CLUSTERS} channels, but has {len(features)}.")
    centred = features - features.mean(axis=0)
    spread = centred.std(axis=0)
    varies = spread > 1e-9 * np.abs(features).max(axis=0)
    if not varies.any():
        return np.ones(len(features), dtype=np.int64)
    _, coefficients = semi_nmf(centred[:, varies] / spread[varies], CLUSTERS)
    found, members = np.unique(coefficients.argmax(axis=1), return_inverse=True)
    amplitudes = [features[members == cluster, 0].mean() for cluster in range(len(found))]
    ranks: Labels = np.argsort(np.argsort(amplitudes))
    return 1 + ranks[members]


def semi_nmf(matrix: Floats, rank: int) -> tuple[Floats, Floats]:
    """Factorise `matrix` ≈ coefficients @ basis, with coefficients ≥ 0 (Ding et al. 2010).

    Returns the basis, (rank, columns) with rows of unit length, and the coefficients,
    (rows, rank). It starts from equal groups of rows in the order of the first column, so it
    needs no random numbers.
    """
    groups = np.argsort(np.argsort(matrix[:, 0], kind="stable")) * rank // len(matrix)
    coefficients = np.eye(rank)[groups] + START_OFFSET
    for _ in range(ITERATIONS):
        basis = np.linalg.lstsq(coefficients, matrix, rcond=None)[0]
        match, overlap = matrix @ basis.T, basis @ basis.T
        growth = np.maximum(match, 0) + coefficients @ np.maximum(-overlap, 0)
        decay = np.maximum(-match, 0) + coefficients @ np.maximum(overlap, 0)
        coefficients *= np.sqrt((growth + _TINY) / (decay + _TINY))
    lengths = np.linalg.norm(basis, axis=1) + _TINY
    return basis / lengths[:, None], coefficients * lengths


def texture(image: Labels) -> tuple[float, float, float, float]:
    """Contrast, correlation, energy and homogeneity of an image's co-occurrence matrix.

    The matrix is symmetric and counts side-by-side neighbours along rows and columns. Negative
    pixels are holes. An image of one label has a correlation of 1.
    """
    first = np.concatenate([image[:-1].ravel(), image[:, :-1].ravel()])
    second = np.concatenate([image[1:].ravel(), image[:, 1:].ravel()])
    present = (first >= 0) & (second >= 0)
    if not present.any():
        raise InputError("Grid scores need electrodes that lie side by side.")
    counts = np.zeros((image.max() + 1,) * 2)
    np.add.at(counts, (first[present], second[present]), 1)
    share = (counts + counts.T) / (2 * counts.sum())
    i, j = np.indices(share.shape)
    mean = (share * i).sum()
    variance = (share * (i - mean) ** 2).sum()
    covariance = (share * (i - mean) * (j - mean)).sum()
    return (
        float((share * (i - j) ** 2).sum()),
        float(covariance / variance) if variance > _TINY else 1.0,
        float((share**2).sum()),
        float((share / (1 + np.abs(i - j))).sum()),
    )
