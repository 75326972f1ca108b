"""Normalisation to the maximal voluntary contraction (MVC), after Caroppo et al."""

from typing import Annotated

import numpy as np
from pydantic import Field

from scoring.contraction_features import measured_spans
from scoring.details import Effort
from scoring.envelope import PEAK_S, highest_mean
from scoring.examination import Examination, examine
from scoring.filtering import mean_present
from scoring.part import Part
from scoring.recording import Floats, Recording, Unit
from scoring.rounding import by_channel, figure
from scoring.snr import LOWEST_SNR_DB
from scoring.spans import Span

HIGHEST_PART_S = 1.0  # assumed: the paper does not say how long the highest part is
SHORTEST_EFFORT_S = 1.5  # assumed: room for the highest part between the ramps
LONGEST_S = 300.0
_PUSH = "Push as hard as you can for 5 s."


class ChannelCalibration(Part):
    """One channel's envelope at rest and in the highest second of a maximal effort."""

    name: str
    muscle: str = ""
    baseline: Annotated[float, Field(ge=0)]
    mvc: Annotated[float, Field(gt=0)]


class Calibration(Part):
    """The channels that showed a maximal effort. It holds while the electrodes stay in place."""

    unit: Unit
    channels: list[ChannelCalibration]


def calibrate(recording: Recording) -> Calibration | str:
    """Read a recording of about 5 s of rest and 5 s of maximal effort, or say why it is unfit.

    Several muscles may take their turns in one recording.
    """
    if recording.duration_s > LONGEST_S:
        return (
            f"A calibration takes about 10 s, and {LONGEST_S:g} s at most, but this recording is "
            f"{recording.duration_s:.1f} s."
        )
    examination = examine(recording, "sustained")
    if examination.doubt:
        return examination.doubt
    if examination.rest is None or examination.snr_db is None:
        return "No rest was found. Relax fully for 5 s, then push as hard as you can for 5 s."
    longest = max(burst.samples for burst in examination.contractions)
    if longest < examination.samples(SHORTEST_EFFORT_S):
        lasted = f"it lasted {longest / recording.rate_hz:.2f} s"
        return f"The effort was too short: {lasted}, but needs {SHORTEST_EFFORT_S:g} s. {_PUSH}"
    baseline = _mean_level(examination, examination.rest)
    mvc = highest_mean(examination.cleaner, Span(0, recording.samples), HIGHEST_PART_S)
    channels = [
        ChannelCalibration(
            name=recording.names[channel],
            muscle=recording.muscles[channel],
            baseline=figure(baseline[channel]),
            mvc=figure(mvc[channel]),
        )
        for channel in examination.usable
        if mvc[channel] > baseline[channel] * 10 ** (LOWEST_SNR_DB / 20)
    ]
    if not channels:
        return f"The effort hardly rose above the rest: by under {LOWEST_SNR_DB:g} dB. {_PUSH}"
    return Calibration(unit=recording.unit, channels=channels)


def _mean_level(examination: Examination, span: Span) -> Floats:
    """The envelope's mean, which is that of the rectified signal."""
    return mean_present(np.abs(examination.cleaner.read(span.start, span.stop)), axis=1)


def _levels(calibration: Calibration, recording: Recording) -> Floats:
    """(2, channels) of baseline and MVC; NaN for a channel that was not calibrated."""
    levels = np.full((2, recording.channels), np.nan)
    for channel, (name, muscle) in enumerate(zip(recording.names, recording.muscles, strict=True)):
        for known in calibration.channels:
            same_muscle = not (muscle and known.muscle) or muscle == known.muscle
            if known.name == name and same_muscle and known.mvc > known.baseline:
                levels[:, channel] = known.baseline, known.mvc
    return levels


def effort(examination: Examination, calibration: Calibration) -> Effort | str:
    """The contractions' mean and peak (250 ms) envelope in % MVC, or why the two do not fit."""
    recording = examination.recording
    if calibration.unit != recording.unit:
        return f"the calibration is in {calibration.unit}, but the recording in {recording.unit}"
    baseline, mvc = _levels(calibration, recording)
    if np.isnan(mvc[examination.usable]).all():
        return "the calibration was made with other channels or on another muscle"
    spans = measured_spans(examination)
    means = [_mean_level(examination, span) for span in spans]
    peaks = [highest_mean(examination.cleaner, span, PEAK_S) for span in spans]
    mean_pct, peak_pct = (
        100 * np.maximum(mean_present(np.array(levels)) - baseline, 0) / (mvc - baseline)
        for levels in (means, peaks)
    )
    return Effort(
        mean_pct_mvc=by_channel(mean_pct, examination.usable),
        peak_pct_mvc=by_channel(peak_pct, examination.usable),
    )
