"""If these fail, the twin or the scorer has changed: run `myoclock train --twins`."""

from dataclasses import replace

import numpy as np
import pytest

import twin
from scoring.mfa import shipped_models
from scoring.mfa.fitting import Design
from scoring.mfa.model import SHIPPED_FOLDER
from twin.studies.mfa_training import MONTAGES, PEOPLE, example_of

MODELS = {model.set_up.montage: model for model in shipped_models()}


def unseen(montage, people, change=lambda recording: recording):
    simulations = map(twin.run, twin.cohort_trials(people, first_seed=4_000_000, grid=montage))
    outcomes = [example_of(replace(s, recording=change(s.recording))) for s in simulations]
    return [outcome for outcome in outcomes if not isinstance(outcome, str)]


def misfits(model, examples):
    """Each sign, at three standard errors, that `examples` are not what the model learnt from."""
    found = set()
    for estimator in model.estimators:
        design = Design.of(examples, estimator.rate_hz, estimator.accelerometer)
        assert tuple(design.names) == estimator.regression.features
        years, error = estimator.regression.years(design.rows), 1 / np.sqrt(len(design.rows))
        gaps = years - estimator.usual_years(design.ages_years)
        expected = estimator.performance.error_years
        signs = {
            "distance": np.median(estimator.regression.distance(design.rows)) > 1 + 0.6 * error,
            "gap": abs(gaps.mean()) > 3 * error * estimator.typical_gap_years / 1.645,
            "error": np.abs(years - design.ages_years).mean() > expected * (1 + 2.3 * error),
        }
        found |= {name for name, shows in signs.items() if shows}
    return found


@pytest.mark.parametrize(("montage", "people"), [("8x4", 12), ("bipolar", 30)])
def test_the_shipped_models_still_fit_the_twin_and_the_scorer(montage, people):
    examples = unseen(montage, people)
    assert len(examples) >= people - 2
    assert not misfits(MODELS[montage], examples)


def test_that_check_notices_a_twin_whose_signal_has_changed():
    def smoother(recording):
        return replace(recording, emg=np.convolve(recording.emg[0], np.ones(4) / 4, "same"))

    assert misfits(MODELS["bipolar"], unseen("bipolar", 10, smoother))


@pytest.mark.parametrize("montage", MONTAGES)
def test_each_shipped_model_is_the_full_one_and_has_its_card(montage):
    model = MODELS[montage]
    assert model.ages_years == pytest.approx((20, 90), abs=0.5)
    assert [each.performance.people > 0.95 * PEOPLE for each in model.estimators] == [True] * 4
    assert model.name in (SHIPPED_FOLDER / f"twin-{montage}.card.md").read_text(encoding="utf-8")
