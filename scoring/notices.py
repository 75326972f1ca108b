"""Warnings: what did not stop the scoring, but a reader should know."""

from collections.abc import Iterator

import numpy as np

from scoring.examination import Examination
from scoring.filtering import EMG_BAND_HZ, band_at
from scoring.quality import ADVICE, label
from scoring.spans import runs
from scoring.spectrum import SPECTRAL_RATE_HZ

NOTABLE_HUM_SHARE = 0.05
MOST_ADVICE = 3


def gaps_s(examination: Examination) -> list[tuple[float, float]]:
    """When the channels in focus were all lost for 30 ms or more."""
    step_s = examination.hop / examination.recording.rate_hz
    gaps = runs(np.isnan(examination.envelope))
    return [(round(gap.start * step_s, 3), round(gap.stop * step_s, 3)) for gap in gaps]


def notices(examination: Examination) -> list[str]:
    """Every warning about the recording, the source's own first."""
    found = list(examination.recording.warnings)
    for check in (_faults, _rails, _hum, _losses, _artefacts, _rate, _contractions):
        found.extend(check(examination))
    return found


def _faults(examination: Examination) -> Iterator[str]:
    """Advice for each faulty channel; for many with one fault, once."""
    recording = examination.recording
    for fault in ADVICE:
        channels = [c for c, q in enumerate(examination.quality) if q.fault == fault and q.advice]
        advice = [ADVICE[fault].format(label(recording, channel)) for channel in channels]
        if len(channels) <= MOST_ADVICE:
            yield from advice
        else:
            yield f"{advice[0]} The same goes for {len(channels) - 1} more."


def _rails(examination: Examination) -> Iterator[str]:
    if examination.survey is None or not examination.usable:
        return
    counts = examination.survey.on_rails[examination.usable]
    if counts.max() >= 10:
        worst = label(examination.recording, examination.usable[int(counts.argmax())])
        yield (
            f"{worst} touches the amplifier's limits in {counts.max():.0f} samples, too few to "
            "spoil the scores. Lower the gain if you can."
        )


def _hum(examination: Examination) -> Iterator[str]:
    share = max(verdict.hum_share for verdict in examination.quality)
    if share >= NOTABLE_HUM_SHARE:
        yield (
            f"Mains hum at {examination.cleaner.mains_hz:g} Hz made up as much as {share:.0%} of "
            "a channel's power, and was removed."
        )


def _losses(examination: Examination) -> Iterator[str]:
    if examination.survey is None or not examination.focus:
        return
    recording = examination.recording
    lost = recording.samples - examination.survey.present
    stalling = list(examination.cleaner.stalling)
    lost[stalling] += examination.survey.frozen[stalling]
    if most := lost[list(examination.focus)].max():
        yield (
            f"Gaps: {most / recording.rate_hz:.3g} s of signal was lost, and the scores leave it "
            "out. If this repeats, keep the probe nearer to its receiver."
        )


def _artefacts(examination: Examination) -> Iterator[str]:
    limits = examination.cleaner.jolt_limits
    if limits is not None and np.isfinite(limits[list(examination.focus)]).any():
        yield "The signal holds a jolt far beyond any muscle's, as from a knock on an electrode."
    if not examination.doubt and examination.movement_doubt:
        yield examination.movement_doubt


def _rate(examination: Examination) -> Iterator[str]:
    rate_hz = examination.recording.rate_hz
    low, high = band_at(rate_hz)
    if high < EMG_BAND_HZ[1] and examination.survey:
        effect = "read low" if rate_hz >= SPECTRAL_RATE_HZ else "are withheld"
        yield (
            f"At {rate_hz:g} Hz the band is only {low:.3g}–{high:.3g} Hz, so spectral scores "
            f"{effect}. Record at 1000 Hz or more if you can."
        )


def _contractions(examination: Examination) -> Iterator[str]:
    bursts = examination.efforts
    if bursts and examination.snr_db is None:
        yield "The muscle never rests for half a second, so the noise level is unknown."
    if examination.protocol == "sit-to-stand" and len(bursts) > 1 and not examination.sit_downs:
        yield "No sitting down was recognised, so every contraction counts as a rise."
    if cut := len(bursts) - len(examination.scored):
        yield (
            f"{cut} of {len(bursts)} contractions {'is' if cut == 1 else 'are'} cut short by a gap "
            "or by the recording's start or end, and left out of the scores."
        )
