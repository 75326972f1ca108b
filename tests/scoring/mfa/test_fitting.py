from dataclasses import replace

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.preprocessing import StandardScaler

from scoring.errors import InputError
from scoring.mfa.decades import decade_of, majority
from scoring.mfa.estimation import UNFAMILIAR, mfa_from_features
from scoring.mfa.examples import Observation
from scoring.mfa.fitting import NO_SKILL, conformal_half_width, fit_model, retest_sd
from scoring.mfa.folds import fold_numbers
from scoring.mfa.regression import PENALTIES, fit_regression
from scoring.mfa.vote import fit_voter
from tests.support.muscle_age import PROBE, made_up_examples


def fit(examples):
    return fit_model(examples, PROBE, "test", "made up")


@pytest.fixture(scope="module")
def model():
    return fit(made_up_examples(800, visits=2))


@pytest.fixture(scope="module")
def unseen(model):
    """The ages of new people, and the muscle age of each."""
    examples = made_up_examples(1500, seed=1)
    scores = [
        mfa_from_features(model, e.observation.features[1000], 1000, e.age_years) for e in examples
    ]
    return np.array([example.age_years for example in examples]), scores


def test_the_regression_is_scikit_learns_ridge():
    rng = np.random.default_rng(0)
    rows = rng.normal(5, 2, (60, 8))
    ages = 50 + rows @ rng.normal(size=8) + rng.normal(0, 5, 60)
    ours = fit_regression(list("abcdefgh"), rows, ages, np.arange(60)).years(rows)
    scaled = StandardScaler().fit_transform(rows)
    theirs = [Ridge(penalty).fit(scaled, ages).predict(scaled) for penalty in PENALTIES]
    assert np.abs(np.array(theirs) - ours).max(axis=1).min() < 1e-3


@pytest.mark.parametrize("oldest", [44, 74])
def test_the_stored_voter_is_scikit_learns_logistic_regression(oldest):
    rng = np.random.default_rng(0)
    ages = rng.uniform(25, oldest, 300)
    ballots = ages[:, None] / 20 + rng.normal(size=(300, 4))
    scaled = StandardScaler().fit_transform(ballots)
    theirs = LogisticRegression(class_weight="balanced").fit(scaled, decade_of(ages))
    assert (fit_voter(ballots, ages).classify(ballots) == theirs.predict(scaled)).all()


def test_a_tied_vote_goes_to_the_decade_nearest_the_mean():
    assert majority(np.array([0, 0, 3, 3, 4])) == 3
    assert majority(np.array([0, 0, 0, 4, 4])) == 0


def test_the_interval_covers_nine_in_ten_new_people(unseen):
    covered = [mfa.low <= age <= mfa.high for age, mfa in zip(*unseen, strict=True)]
    assert np.mean(covered) == pytest.approx(0.9, abs=0.03)


def test_the_conformal_rank_allows_for_a_small_sample():
    assert conformal_half_width(-np.arange(1.0, 11)) == 10
    assert conformal_half_width(np.arange(1.0, 100)) == 90


def test_the_gap_is_free_of_the_shrinkage_that_the_estimate_has(unseen):
    ages, scores = unseen
    raw = np.array([mfa.years for mfa in scores]) - ages
    gaps = np.array([mfa.gap_years for mfa in scores])
    for among, sign in ((ages < 35, 1), (ages > 75, -1)):
        assert sign * raw[among].mean() > 4
        assert abs(gaps[among].mean()) < 1.5


def test_one_in_twenty_is_called_older_and_as_many_younger(unseen):
    verdicts = [mfa.verdict for mfa in unseen[1]]
    for verdict in ("older", "younger"):
        assert verdicts.count(verdict) / len(verdicts) == pytest.approx(0.05, abs=0.02)


def test_features_far_from_the_training_set_get_no_score(model):
    assert mfa_from_features(model, dict.fromkeys("abcdef", 55.0), 1000).years == pytest.approx(
        55, 0.05
    )
    assert mfa_from_features(model, dict.fromkeys("abcdef", 400.0), 1000) == UNFAMILIAR
    contradictory = dict(zip("abcdef", [140.0, -30.0] * 3, strict=True))
    assert mfa_from_features(model, contradictory, 1000) == UNFAMILIAR


def test_a_model_with_unknown_features_asks_for_an_update(model):
    assert "Update Myoclock" in mfa_from_features(model, {"a": 1.0}, 1000)


def test_retest_error_is_that_of_one_visit(model):
    measured = model.estimators[0].performance
    assert measured.retest_sd_years == pytest.approx(measured.slope * 5 / np.sqrt(6), rel=0.1)


def test_recordings_of_one_sitting_do_not_count_as_retests():
    values, people = np.array([0.0, 2.0] * 5), np.repeat(list("abcde"), 2)
    assert retest_sd(values, people, ["1", "2"] * 5) == 1.41
    assert retest_sd(values, people, ["1"] * 10) is None


def test_no_person_falls_on_both_sides_of_a_fold():
    people = np.random.default_rng(0).integers(40, size=300)
    folds = fold_numbers(people, 20.0 + people)
    assert len(set(folds)) == 10
    assert len(set(zip(people, folds, strict=True))) == len(set(people))


def test_repeat_recordings_cannot_fake_skill():
    rng = np.random.default_rng(0)
    examples = []
    for example in made_up_examples(30):
        fingerprint = {f"f{index}": value for index, value in enumerate(rng.normal(size=80))}
        copy = replace(example, observation=Observation({1000: fingerprint}, rises=3))
        examples += [copy] * 4
    measured = fit(examples).estimators[0].performance
    assert measured.error_years > 0.9 * measured.guess_error_years


def test_a_model_without_skill_says_so_in_its_caveat(model):
    assert NO_SKILL in fit(made_up_examples(40, signal=0)).caveat
    assert model.caveat == "made up"


def test_too_few_people_or_too_narrow_ages_are_refused():
    with pytest.raises(InputError, match=r"at least 10 people .* has 9 "):
        fit(made_up_examples(9, visits=3))
    with pytest.raises(InputError, match="who span 0 years"):
        fit([replace(example, age_years=50) for example in made_up_examples(20)])
