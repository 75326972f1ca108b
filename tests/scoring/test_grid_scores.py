import numpy as np
import pytest

from scoring.errors import InputError
from scoring.grid import Grid
from scoring.grid_scores import grid_scores, semi_nmf, texture

GRID = Grid.parse("8x4")


def features_in_bands(seed=0):
    """Five bands of channels, each with its own profile; the first feature rises band by band."""
    rng = np.random.default_rng(seed)
    bands = np.arange(32) * 5 // 32
    profiles = np.column_stack([np.arange(5), 3 * np.eye(5), rng.normal(size=(5, 3))])
    return profiles[bands] + rng.normal(0, 0.03, (32, 9)), bands


def test_texture_of_a_chequerboard_matches_its_closed_form():
    board = 1 + 2 * (np.indices((8, 4)).sum(axis=0) % 2)
    assert texture(board) == pytest.approx((4, -1, 0.5, 1 / 3))


def test_texture_of_one_label_is_perfectly_smooth_despite_a_hole():
    image = np.full((4, 4), 3)
    image[0, 0] = -1
    assert texture(image) == pytest.approx((0, 1, 1, 1))


def test_semi_nmf_rebuilds_a_matrix_of_mixed_sign_from_non_negative_coefficients():
    rng = np.random.default_rng(1)
    matrix = rng.random((31, 3)) @ rng.normal(size=(3, 9))
    basis, coefficients = semi_nmf(matrix, 3)
    assert coefficients.min() >= 0
    assert np.linalg.norm(coefficients @ basis - matrix) < 0.05 * np.linalg.norm(matrix)


@pytest.mark.parametrize("seed", range(3))
def test_clusters_are_found_and_numbered_by_amplitude_with_the_reference_at_zero(seed):
    features, bands = features_in_bands(seed)
    features[31] = np.nan
    assert grid_scores(features, GRID).clusters == (*(bands[:31] + 1), 0)


def test_scores_do_not_depend_on_the_units_of_the_features():
    features = np.random.default_rng(2).lognormal(size=(32, 9))
    assert grid_scores(features * 10.0 ** np.arange(9), GRID) == grid_scores(features, GRID)


def test_a_scattered_map_has_more_contrast_and_less_homogeneity_than_an_ordered_one():
    features, _ = features_in_bands()
    ordered = grid_scores(features, GRID)
    scattered = grid_scores(np.random.default_rng(3).permutation(features), GRID)
    assert scattered.contrast > ordered.contrast
    assert scattered.homogeneity < ordered.homogeneity
    assert scattered.correlation < ordered.correlation


def test_identical_channels_form_one_cluster():
    assert set(grid_scores(np.ones((64, 9)), Grid.parse("8x8")).clusters) == {1}


@pytest.mark.parametrize(
    ("features", "grid", "cause"),
    [
        (np.ones((31, 9)), GRID, "shape"),
        (np.full((32, 9), np.nan), GRID, "finite"),
        (np.eye(4), Grid.parse("2x2"), "over 5 channels"),
    ],
)
def test_unusable_features_are_refused_with_the_cause(features, grid, cause):
    with pytest.raises(InputError, match=cause):
        grid_scores(features, grid)
