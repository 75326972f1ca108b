"""A trained muscle-age model, and its JSON file."""

import hashlib
import json
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, ValidationError

from scoring.errors import InputError
from scoring.mfa.regression import Regression
from scoring.mfa.set_up import SetUp
from scoring.mfa.vote import Voter
from scoring.part import Part
from scoring.recording import Floats

SHIPPED_FOLDER = Path(__file__).with_name("models")
LABEL_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,39}$"
LARGEST_FILE_BYTES = 8 * 2**20


class Performance(Part):
    """Measured on people who were left out of the fit.

    Attributes:
        guess_error_years: the mean absolute error of always guessing the mean age.
        slope: years of estimate for each year of age; 1 would be no shrinkage.
        retest_sd_years: the SD of one person's estimates from visit to visit, if it is known.
    """

    people: PositiveInt
    recordings: PositiveInt
    error_years: NonNegativeFloat
    guess_error_years: NonNegativeFloat
    slope: float
    retest_sd_years: NonNegativeFloat | None


class Estimator(Part):
    """The part of a model for recordings of at least `rate_hz`, with or without an accelerometer.

    Attributes:
        half_width_years: of the 90 % conformal interval.
        usual_estimates: (age, mean estimate) of active people, in order of age.
        typical_gap_years: 90 % of active people lie this near to the mean estimate for their age.
        distance_limit: beyond this distance from the training set, the score is withheld.
    """

    rate_hz: Literal[500, 1000]
    accelerometer: bool
    half_width_years: NonNegativeFloat
    usual_estimates: tuple[tuple[float, float], ...] = Field(min_length=2)
    typical_gap_years: NonNegativeFloat
    distance_limit: PositiveFloat
    performance: Performance
    regression: Regression

    @property
    def variant(self) -> str:
        return f"{self.rate_hz}hz" + ("+accelerometer" if self.accelerometer else "")

    def usual_years(self, ages_years: Floats | float) -> Floats:
        """What an active person of each age scores on average."""
        return np.asarray(np.interp(ages_years, *np.transpose(self.usual_estimates)))


class MfaModel(Part):
    """A muscle-age model for one muscle and montage.

    Attributes:
        label: the first part of its name, such as "twin" or a clinic's.
        caveat: repeated in every result.
        ages_years: the youngest and oldest age that it learnt from.
        voter: the per-channel classifier of Imrani 2021; grids only.
    """

    format: Literal[1] = 1
    label: str = Field(pattern=LABEL_PATTERN)
    caveat: str
    set_up: SetUp
    ages_years: tuple[float, float]
    fewest_rises: PositiveInt
    estimators: tuple[Estimator, ...] = Field(min_length=1)
    voter: Voter | None = None

    @property
    def name(self) -> str:
        """Such as "twin-8x4-5d41402a". It ends in a digest, so it changes with the model."""
        return f"{self.label}-{self.set_up.montage}-{_digest(self)}"

    def to_json(self) -> str:
        """The text of the model's file."""
        return self.model_dump_json() + "\n"


@lru_cache(maxsize=8)
def _digest(model: MfaModel) -> str:
    content = json.dumps(model.model_dump(exclude_defaults=True), sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()[:8]


def load_model(path: str | Path) -> MfaModel:
    """Read a model that `myoclock train` wrote. The file is plain JSON, and runs no code."""
    try:
        with Path(path).open("rb") as file:
            return MfaModel.model_validate_json(file.read(LARGEST_FILE_BYTES))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from error
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"]))
        cause = f"{where}: {first['msg']}" if where else first["msg"]
        raise InputError(
            f"{path} is not a muscle-age model that this Myoclock can read ({cause}). "
            "Give the JSON file that `myoclock train` wrote."
        ) from error


@cache
def shipped_models() -> tuple[MfaModel, ...]:
    """The models that come with Myoclock, which learnt from simulated muscles only."""
    return tuple(load_model(path) for path in sorted(SHIPPED_FOLDER.glob("*.json")))
