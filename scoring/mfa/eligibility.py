"""Whether a recording can be given a muscle age, and if not, why, in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

from scoring.examination import Examination
from scoring.mfa.set_up import SetUp, in_words
from scoring.mfa.views import whole_rises
from scoring.recording import Recording
from scoring.snr import LOWEST_SNR_DB
from scoring.spans import Span

RATES_HZ = (1000, 500)  # features are close at these two, and far off at 250 Hz (Caroppo et al.)
_RATE_TOLERANCE = 0.98  # a clock that runs a little slow still counts


@dataclass(frozen=True)
class Grounds:
    """What a muscle age may rest on.

    Attributes:
        channel: the bipolar probe on the muscle; None for a grid.
        rates_hz: those of `RATES_HZ` that the recording reaches, fastest first.
    """

    channel: int | None
    rises: list[Span]
    rates_hz: list[int]


def wrong_set_up(examination: Examination, set_ups: Sequence[SetUp]) -> str | None:
    """Why none of `set_ups` suits the recording's protocol, muscle and electrodes, or None."""
    recording = examination.recording
    if examination.protocol != "sit-to-stand":
        return f"Muscle age needs the sit-to-stand test, and this one is {examination.protocol}."
    if not set_ups:
        return "No muscle-age model was given."
    same_muscle = [set_up for set_up in set_ups if set_up.channels_in(recording)]
    if not same_muscle:
        return _wrong_muscle(recording, set_ups)
    if not any(set_up.fits(recording) for set_up in same_muscle):
        return _wrong_electrodes(recording, same_muscle)
    return None


def _wrong_muscle(recording: Recording, set_ups: Sequence[SetUp]) -> str:
    known = " or ".join(sorted({in_words(set_up.muscle) for set_up in set_ups}))
    named = " and ".join(sorted({in_words(muscle) for muscle in recording.muscles if muscle}))
    if not named:
        return (
            f"Muscle age is known only for the {known}, and the recording does not name its "
            "muscle. If the electrodes lay on that one, name it and score again."
        )
    return f"Muscle age is known only for the {known}, and this muscle is the {named}."


def _wrong_electrodes(recording: Recording, set_ups: Sequence[SetUp]) -> str:
    known = " or ".join(dict.fromkeys(set_up.electrodes for set_up in set_ups))
    muscle, channels = set_ups[0].muscle, len(set_ups[0].channels_in(recording))
    if recording.grid is None and channels > 1:
        return (
            f"Muscle age needs {known}, and this montage is {channels} separate channels on the "
            f"{in_words(muscle)}. Name their grid, or choose one of them."
        )
    return (
        f"Muscle age needs {known}, and this montage is {SetUp.of(recording, muscle).electrodes}."
    )


def grounds_for(examination: Examination, set_up: SetUp, fewest_rises: int) -> Grounds | str:
    """The grounds for a muscle age in a recording that `set_up` fits, or why it has none."""
    recording = examination.recording
    if recording.unit != "uV":
        return (
            "Muscle age needs the signal in microvolts, and this recording's unit is unknown. "
            "Give its unit."
        )
    rates_hz = [rate for rate in RATES_HZ if recording.rate_hz >= _RATE_TOLERANCE * rate]
    if not rates_hz:
        return too_slow(recording, min(RATES_HZ))
    channel = None if recording.grid else set_up.channels_in(recording)[0]
    if reason := examination.doubt or _poor_probe(examination, channel):
        return reason
    rises = whole_rises(examination, channel)
    if len(rises) < fewest_rises:
        return (
            f"Muscle age needs at least {fewest_rises} whole rise{'s' * (fewest_rises > 1)} with "
            f"few lost samples, and this recording has {len(rises)}. Rise three times, and keep "
            "still for a moment before and after each."
        )
    return Grounds(channel, rises, rates_hz)


def too_slow(recording: Recording, least_hz: int) -> str:
    return (
        f"The sampling rate is {recording.rate_hz:g} Hz, but muscle age needs at least "
        f"{least_hz} Hz. Record faster."
    )


def _poor_probe(examination: Examination, channel: int | None) -> str | None:
    """The examination's own doubt may rest on other probes than this one."""
    if channel is None:
        return None
    if not examination.quality[channel].usable:
        return examination.quality[channel].advice
    ratios_db = examination.channel_snr_db
    if ratios_db is not None and ratios_db[channel] < LOWEST_SNR_DB:
        return (
            f"Channel {examination.recording.names[channel]} is only {ratios_db[channel]:.1f} dB "
            f"above the noise, and muscle age needs {LOWEST_SNR_DB:g}. Clean the skin, press the "
            "probe on, and record again."
        )
    return None
