"""The result of scoring a recording: one model for the command line, the log and the API."""

from typing import Literal

from scoring.details import Details
from scoring.part import Part, optional
from scoring.protocols import Protocol
from scoring.recording import Unit


class Channel(Part):
    """One EMG channel. `rms` and `mdf_hz` cover the whole band-passed recording."""

    name: str
    quality: str
    rms: float | None = None
    mdf_hz: float | None = None
    advice: str | None = optional()


class Contraction(Part):
    start_s: float
    end_s: float


class Fatigue(Part):
    score: float
    mdf_change_pct: float


class Vote(Part):
    """The thesis's age by vote: the winning decade ("55-64"), and each channel's own."""

    decade: str
    share: float
    channel_decades: list[str | None]


class Mfa(Part):
    """Motor functional age with its 90 % interval. The gap and verdict need the person's age."""

    years: float
    low: float
    high: float
    model: str
    montage: str
    caveat: str
    retest_sd_years: float | None = optional()
    gap_years: float | None = optional()
    verdict: Literal["younger", "typical", "older"] | None = optional()
    vote: Vote | None = optional()


class Scores(Part):
    """A score that is withheld is None here and absent from the JSON."""

    mci_uv: float | None = optional()
    mcd_s: float | None = optional()
    cca_mean: float | None = optional()
    cca_sd: float | None = optional()
    conduction_velocity_m_s: float | None = optional()
    fatigue: Fatigue | None = optional()
    mfa: Mfa | None = optional()


class Result(Part):
    """Everything Myoclock says about one recording. `method` is the scorer's version."""

    protocol: Protocol
    rate_hz: float
    duration_s: float
    unit: Unit
    method: str
    channels: list[Channel]
    contractions: list[Contraction]
    scores: Scores
    withheld: dict[str, str]
    warnings: list[str]
    details: Details = Details()
