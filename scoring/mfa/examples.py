"""What training keeps of each recording."""

from dataclasses import dataclass

from scoring.examination import Examination
from scoring.mfa.eligibility import grounds_for, wrong_set_up
from scoring.mfa.features import TOO_FEW_ELECTRODES, Features, age_features
from scoring.mfa.set_up import SetUp
from scoring.mfa.vote import ballots_of
from scoring.recording import Floats


@dataclass(frozen=True, eq=False)
class Observation:
    """A recording's features at each rate that it reaches, and a grid's ballots for the vote."""

    features: dict[int, Features]
    rises: int
    ballots: Floats | None = None


@dataclass(frozen=True, eq=False)
class Example:
    """An observation of a person of known age. Recordings of one sitting share a `visit`."""

    person: str
    visit: str
    age_years: float
    observation: Observation


def observe(examination: Examination, set_up: SetUp) -> Observation | str:
    """Measure a recording for training, or say why it would get no muscle age."""
    grounds = wrong_set_up(examination, [set_up]) or grounds_for(examination, set_up, 1)
    if isinstance(grounds, str):
        return grounds
    by_rate = {}
    for rate_hz in grounds.rates_hz:
        features = age_features(examination, grounds.rises, grounds.channel, rate_hz)
        if features is None:
            return TOO_FEW_ELECTRODES
        by_rate[rate_hz] = features
    ballots = ballots_of(examination, grounds.rises) if set_up.layout else None
    return Observation(by_rate, len(grounds.rises), ballots)
