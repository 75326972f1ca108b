"""MFA by vote (Imrani 2021): each channel of each rise names a decade, and the majority wins."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from scoring.examination import Examination
from scoring.features import skewness_and_kurtosis
from scoring.mfa.decades import DECADES, decade_of, majority
from scoring.mfa.folds import Indices
from scoring.mfa.regression import rounded
from scoring.part import Part
from scoring.recording import Floats
from scoring.result import Vote
from scoring.spans import Span

Four = tuple[float, float, float, float]


class Voter(Part):
    """A multinomial logistic regression, with a row of `weights` for each of its `decades`."""

    decades: tuple[Annotated[int, Field(ge=0, lt=len(DECADES))], ...] = Field(min_length=2)
    mean: Four
    scale: tuple[PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat]
    weights: tuple[Four, ...]
    intercepts: tuple[float, ...]

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        if not len(self.decades) == len(self.weights) == len(self.intercepts):
            raise ValueError("its arrays differ in length")
        return self

    def classify(self, ballots: Floats) -> Indices:
        """The decade of each row of four features."""
        odds = ((ballots - self.mean) / self.scale) @ np.transpose(self.weights) + self.intercepts
        return np.asarray(np.take(self.decades, odds.argmax(axis=-1)))


def ballots_of(examination: Examination, rises: list[Span]) -> Floats:
    """Log RMS, log maximum, skewness and kurtosis, as (rises, usable channels, 4)."""
    rows = []
    for rise in rises:
        signal = examination.cleaned(rise)[examination.usable]
        rms = np.sqrt(np.vecdot(signal, signal) / signal.shape[1])
        sizes = np.log(np.maximum([rms, np.abs(signal).max(axis=1)], np.finfo(float).tiny))
        shapes = skewness_and_kurtosis(signal, examination.recording.rate_hz)
        rows.append(np.column_stack([*sizes, *shapes]))
    return np.array(rows)


def vote(voter: Voter, examination: Examination, rises: list[Span]) -> Vote:
    votes = voter.classify(ballots_of(examination, rises))
    winner = majority(votes)
    by_channel = dict(zip(examination.usable, map(majority, votes.T), strict=True))
    return Vote(
        decade=DECADES[winner],
        share=round(float(np.mean(votes == winner)), 3),
        channel_decades=[
            DECADES[by_channel[channel]] if channel in by_channel else None
            for channel in range(examination.recording.channels)
        ],
    )


def fit_voter(ballots: Floats, ages_years: Floats) -> Voter | None:
    """Fit on (ballots, 4). None if the ages fall in a single decade."""
    from sklearn.linear_model import LogisticRegression  # slow to import, and scoring needs none

    decades = decade_of(ages_years)
    if np.unique(decades).size < 2:
        return None
    mean, scale = ballots.mean(axis=0), np.maximum(ballots.std(axis=0), 1e-6)
    fitted = LogisticRegression(class_weight="balanced", max_iter=1000)
    fitted.fit((ballots - mean) / scale, decades)
    weights, intercepts = fitted.coef_, fitted.intercept_
    if len(weights) == 1:  # two classes share one row: the odds of the second against the first
        weights, intercepts = np.vstack([np.zeros(4), weights]), np.append(0.0, intercepts)
    return Voter.model_validate(
        {
            "decades": fitted.classes_.tolist(),
            "mean": rounded(mean),
            "scale": rounded(scale),
            "weights": [rounded(row) for row in weights],
            "intercepts": rounded(intercepts),
        }
    )
