import numpy as np
import pytest

from scoring.errors import InputError
from scoring.examination import examine
from scoring.mfa.classifiers import CLASSIFIERS, classify_decades
from scoring.mfa.paper_inputs import classifier_inputs
from tests.support.muscle_age import rising

AGES = np.repeat([30.0, 40, 50, 60, 70], 12)


def three_rises(people):
    """Each person's features three times over, nearly alike."""
    return people[:, None] + np.random.default_rng(1).normal(0, 0.02, (60, 3, people.shape[1]))


@pytest.mark.parametrize("classifier", CLASSIFIERS)
def test_each_classifier_finds_decades_that_lie_apart(classifier):
    people = np.eye(5).repeat(12, axis=0) + np.random.default_rng(0).normal(0, 0.05, (60, 5))
    found = classify_decades(three_rises(people), AGES + 2, classifier, folds=3)
    assert (found.confusion == 12 * np.eye(5)).all()
    assert (found.accuracy, found.error_years, found.decades[-1]) == (1, 2, "65-74")


def test_splitting_by_trial_claims_a_skill_that_is_not_there():
    inputs = three_rises(np.random.default_rng(0).normal(size=(60, 8)))
    assert classify_decades(inputs, AGES, "knn", split_by_row=True).row_accuracy > 0.9
    assert classify_decades(inputs, AGES, "knn").row_accuracy < 0.35


@pytest.mark.parametrize(
    ("inputs", "ages", "classifier", "cause"),
    [
        (np.ones((60, 3, 2)), AGES, "oracle", "classifier is"),
        (np.ones((60, 3, 2)), AGES + 10, "knn", "from 25 to 74"),
        (np.ones((59, 3, 2)), AGES, "knn", "59 ages"),
        (np.full((60, 3, 2), np.nan), AGES, "knn", "finite"),
        (np.ones((12, 3, 2)), AGES[:12], "knn", "2 decades"),
        ([[[1, 2]], [[1]]], AGES[:2], "knn", "as many features"),
    ],
)
def test_unusable_input_is_refused_with_the_cause(inputs, ages, classifier, cause):
    with pytest.raises(InputError, match=cause):
        classify_decades(inputs, ages, classifier)


def test_the_inputs_have_the_shapes_that_the_papers_give():
    inputs = classifier_inputs(examine(rising("8x4"), "sit-to-stand"))
    assert {name: rows.shape for name, rows in inputs.items()} == {
        "channel-average": (3, 8),
        **dict.fromkeys(
            ["every-channel", "first-third", "middle-third", "last-third"], (3, 31 * 8)
        ),
        "grid-scores": (3, 6),
        "vote": (3 * 31, 4),
    }
    assert all(np.isfinite(rows).all() for rows in inputs.values())


def test_the_inputs_need_a_grid():
    with pytest.raises(InputError, match="under a grid"):
        classifier_inputs(examine(rising(), "sit-to-stand"))
