"""From an examined recording to its muscle age, or to the reason for withholding it."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from scoring.errors import InputError
from scoring.examination import Examination
from scoring.mfa.eligibility import grounds_for, too_slow, wrong_set_up
from scoring.mfa.features import TOO_FEW_ELECTRODES, TRUNK, Features, age_features
from scoring.mfa.model import Estimator, MfaModel, shipped_models
from scoring.mfa.vote import vote
from scoring.result import Mfa

ADULT_YEARS = 18.0  # no estimate or interval goes below it
OLDEST_YEARS = 125.0
UNFAMILIAR = (
    "This signal is too unlike those that the muscle-age model learnt from. Check that the "
    "electrodes lie along the muscle and that the unit is right, then record again."
)
_NEWER_MODEL = "The muscle-age model needs features that this Myoclock lacks. Update Myoclock."


def estimate_mfa(
    examination: Examination,
    *,
    age_years: float | None = None,
    models: Sequence[MfaModel] | None = None,
) -> Mfa | str:
    """The motor functional age of a sit-to-stand recording, or the reason for withholding it.

    Args:
        age_years: the person's age. It adds the gap and the verdict, and never moves the estimate.
        models: the first that fits the muscle and montage is used; the shipped ones if None.
    """
    if age_years is not None and not 1 <= age_years <= OLDEST_YEARS:
        raise InputError(f"age is {age_years:g}, but must be from 1 to {OLDEST_YEARS:g} years.")
    models = shipped_models() if models is None else models
    if reason := wrong_set_up(examination, [model.set_up for model in models]):
        return reason
    model = next(model for model in models if model.set_up.fits(examination.recording))
    grounds = grounds_for(examination, model.set_up, model.fewest_rises)
    if isinstance(grounds, str):
        return grounds
    rates_hz = {estimator.rate_hz for estimator in model.estimators}
    rate_hz = next((rate for rate in grounds.rates_hz if rate in rates_hz), None)
    if rate_hz is None:
        return too_slow(examination.recording, min(rates_hz))
    features = age_features(examination, grounds.rises, grounds.channel, rate_hz)
    if features is None:
        return TOO_FEW_ELECTRODES
    mfa = mfa_from_features(model, features, rate_hz, age_years)
    if isinstance(mfa, str) or model.voter is None:
        return mfa
    return mfa.model_copy(update={"vote": vote(model.voter, examination, grounds.rises)})


def mfa_from_features(
    model: MfaModel, features: Features, rate_hz: int, age_years: float | None = None
) -> Mfa | str:
    """Use the accelerometer if the features have it, unless only the EMG alone is familiar."""
    has_trunk = any(name.startswith(TRUNK) for name in features)
    reason = _NEWER_MODEL
    for estimator in sorted(model.estimators, key=lambda each: not each.accelerometer):
        names = estimator.regression.features
        if estimator.rate_hz != rate_hz or estimator.accelerometer > has_trunk:
            continue
        if features.keys() >= set(names):
            row = np.array([features[name] for name in names])
            if estimator.regression.distance(row) <= estimator.distance_limit:
                return _described(
                    model, estimator, float(estimator.regression.years(row)), age_years
                )
            reason = UNFAMILIAR
    return reason


def _described(model: MfaModel, estimator: Estimator, years: float, age_years: float | None) -> Mfa:
    gap_years = _gap_years(estimator, years, age_years)
    low, middle, high = (
        round(max(years + side * estimator.half_width_years, ADULT_YEARS), 1) for side in (-1, 0, 1)
    )
    return Mfa(
        years=middle,
        low=low,
        high=max(high, round(ADULT_YEARS + estimator.half_width_years, 1)),
        model=f"{model.name}/{estimator.variant}",
        montage=model.set_up.montage,
        caveat=model.caveat,
        retest_sd_years=estimator.performance.retest_sd_years,
        gap_years=gap_years,
        verdict=None if gap_years is None else _verdict(gap_years, estimator.typical_gap_years),
    )


def _gap_years(estimator: Estimator, years: float, age_years: float | None) -> float | None:
    """Estimates shrink toward the middle age, so the gap is taken from one's peers' estimate."""
    youngest, oldest = estimator.usual_estimates[0][0], estimator.usual_estimates[-1][0]
    if age_years is None or not youngest <= age_years <= oldest:
        return None
    return round(years - float(estimator.usual_years(age_years)), 1)


def _verdict(gap_years: float, typical_years: float) -> Literal["younger", "typical", "older"]:
    if abs(gap_years) <= typical_years:
        return "typical"
    return "older" if gap_years > 0 else "younger"
