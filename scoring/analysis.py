"""From a recording to its result: every score, or the reason that it is withheld."""

from collections.abc import Sequence

import numpy as np

from scoring.blocks import Progress, stage
from scoring.calibration import Calibration
from scoring.describing import describe
from scoring.errors import InputError
from scoring.examination import Examination, examine
from scoring.fatigue import fatigue_score
from scoring.intensity import over_focus
from scoring.measures import Measures, measure
from scoring.mfa import MfaModel, estimate_mfa
from scoring.notices import notices
from scoring.recording import Recording
from scoring.result import Channel, Contraction, Result, Scores
from scoring.rounding import figure
from scoring.spectrum import SPECTRAL_RATE_HZ

METHOD = "myoclock-scoring/1"
_IN_COUNTS = "MCI is in microvolts, but this recording is in counts of unknown size. Give its unit."


def analyze(
    recording: Recording,
    protocol: str,
    *,
    age_years: float | None = None,
    models: Sequence[MfaModel] | None = None,
    calibration: Calibration | None = None,
    progress: Progress | None = None,
) -> Result:
    """Score a recording. The result depends on nothing but the samples and these arguments.

    Args:
        protocol: "sit-to-stand", "sustained", "cyclic" or "walking".
        age_years: only to compare the muscle age with; it never enters the estimate.
        models: the muscle-age models to choose from; the shipped ones by default.
        calibration: from `calibrate`; adds the effort in % of the maximal contraction.
        progress: called with the share of the work that is done.
    """
    if not isinstance(recording, Recording):
        raise InputError(
            f"recording is a {type(recording).__name__}, but must be a Recording: "
            "`read_recording(path)`, or a simulation's `.recording`."
        )
    examination = examine(recording, protocol, stage(progress, 0, 0.45))
    return score(
        examination,
        age_years=age_years,
        models=models,
        calibration=calibration,
        progress=stage(progress, 0.45, 1),
    )


def score(
    examination: Examination,
    *,
    age_years: float | None = None,
    models: Sequence[MfaModel] | None = None,
    calibration: Calibration | None = None,
    progress: Progress | None = None,
) -> Result:
    """The second half of `analyze`, for a caller that keeps the examination."""
    recording, rate_hz = examination.recording, examination.recording.rate_hz
    measures = measure(examination, stage(progress, 0, 0.8))
    outcomes = _outcomes(examination, measures)
    outcomes["mfa"] = estimate_mfa(examination, age_years=age_years, models=models)
    details, omitted = describe(examination, measures, calibration, stage(progress, 0.8, 1))
    return Result(
        protocol=examination.protocol,
        rate_hz=rate_hz,
        duration_s=recording.duration_s,
        unit=recording.unit,
        method=METHOD,
        channels=_channels(examination),
        contractions=[
            Contraction(start_s=round(c.start / rate_hz, 3), end_s=round(c.stop / rate_hz, 3))
            for c in examination.contractions
        ],
        scores=Scores.model_validate({k: v for k, v in outcomes.items() if not isinstance(v, str)}),
        withheld={name: why for name, why in outcomes.items() if isinstance(why, str)},
        warnings=notices(examination) + omitted,
        details=details,
    )


def _outcomes(examination: Examination, measures: Measures) -> dict[str, object]:
    """Each score by its name. A string is the reason for withholding it."""
    mci, mcd_s, cca, velocity = measures.mci, measures.mcd_s, measures.cca, measures.velocity
    if examination.recording.unit != "uV" and not isinstance(mci, str):
        mci = _IN_COUNTS
    trend = measures.trend
    return {
        "mci_uv": mci if isinstance(mci, str) else figure(over_focus(examination, mci)),
        "mcd_s": mcd_s if isinstance(mcd_s, str) else figure(over_focus(examination, mcd_s)),
        "cca_mean": cca if isinstance(cca, str) else figure(cca.mean()),
        "cca_sd": cca if isinstance(cca, str) else figure(cca.std(ddof=1)),
        "conduction_velocity_m_s": velocity if isinstance(velocity, str) else figure(velocity.m_s),
        "fatigue": trend if isinstance(trend, str) else fatigue_score(trend),
    }


def _channels(examination: Examination) -> list[Channel]:
    recording, survey = examination.recording, examination.survey
    faults = np.array([verdict.fault for verdict in examination.quality])
    rms = mdf_hz = np.full(recording.channels, np.nan)
    if survey:
        rms = np.where(faults == "rectified", survey.raw_rms, survey.rms)
        rms = np.where(survey.present > 0, rms, np.nan)
        mdf_hz = survey.spectrum.median_hz()
        silent = np.isin(faults, ["missing", "flat", "rectified", "reference"])
        mdf_hz = np.where(silent | (recording.rate_hz < SPECTRAL_RATE_HZ), np.nan, mdf_hz)
    return [
        Channel(
            name=name,
            quality=verdict.fault,
            rms=None if np.isnan(size) else figure(size),
            mdf_hz=None if np.isnan(median) else figure(median),
            advice=verdict.advice,
        )
        for name, verdict, size, median in zip(
            recording.names, examination.quality, rms, mdf_hz, strict=True
        )
    ]
