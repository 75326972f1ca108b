"""What is wrong with each channel, and what to do about it."""

from dataclasses import dataclass

import numpy as np

from scoring.filtering import ratio
from scoring.mains import hum_share
from scoring.recording import Floats, Recording
from scoring.spans import Mask
from scoring.spectrum import SPECTRAL_RATE_HZ
from scoring.survey import Survey

# All assumed, and checked on public recordings.
CLIPPED_SHARE = 0.005
MAINS_SHARE = 0.5
NOISE_FLOOR_UV = 2.0
STEADY_RATIO = 1.6  # the loudest quarter-seconds of noise over its quietest

GOOD = "good"
ADVICE = {
    "missing": "{} sent too few samples. Check its battery and its connection.",
    "flat": "{} gives no signal. Check its cable, and press it onto the skin.",
    "rectified": "{} was rectified before it was saved. Export the raw signal instead.",
    "mains": "{} picks up mains hum. Press it onto the skin, and move away from power cables.",
    "noise": "{} shows only noise. Check that it lies on the muscle, and that the muscle works.",
    "clipped": "{} is overloaded, so its peaks are cut off. Lower the amplifier's gain.",
    "loose": "{} is loose. Clean the skin and press it back on.",
}


@dataclass(frozen=True)
class ChannelQuality:
    """The verdict on one channel.

    Attributes:
        fault: "good", "reference", or a key of `ADVICE`.
        usable: whether scores may rest on it. Hum is removed, so it need not rule a channel out.
        hum_share: the share of its band-passed power that is mains hum.
    """

    fault: str
    usable: bool
    hum_share: float = 0.0
    advice: str | None = None


def judge(recording: Recording, survey: Survey, mains_hz: float | None) -> list[ChannelQuality]:
    """Name the first fault that each channel shows."""
    hum = np.zeros(recording.channels)
    if mains_hz:
        hum = hum_share(survey.spectrum, recording.rate_hz, mains_hz)
    noise = _only_noise(recording, survey)
    signs = {
        "missing": survey.present <= max(survey.present.max() / 2, recording.rate_hz / 5),
        "flat": (survey.rms < 1e-12) | (survey.frozen > 0.98 * survey.present),
        "rectified": _rectified(survey),
        "mains": hum > MAINS_SHARE,
        "noise": noise,
        "clipped": survey.on_rails > CLIPPED_SHARE * survey.present,
    }
    signs["loose"] = _loose(recording, survey, ~np.any(list(signs.values()), axis=0))
    faults = [
        next((fault for fault, sign in signs.items() if sign[channel]), GOOD)
        for channel in range(recording.channels)
    ]
    if recording.grid and recording.grid.reference is not None:
        faults[recording.grid.reference] = "reference"
    # On a grid, hum far above that of the others is poor contact: the neighbours know better.
    odds = hum / np.maximum(1 - hum, 1e-3)
    adrift = (odds > 10 * max(np.median(odds), 0.2)) & bool(recording.grid)
    rescued = ~(noise | signs["clipped"] | adrift)
    return [
        ChannelQuality(
            fault,
            usable=fault == GOOD or (fault == "mains" and bool(rescued[channel])),
            hum_share=float(hum[channel]),
            advice=ADVICE[fault].format(label(recording, channel)) if fault in ADVICE else None,
        )
        for channel, fault in enumerate(faults)
    ]


def label(recording: Recording, channel: int) -> str:
    """How advice names a channel: "Electrode 12" on a grid, else "Channel" and its name."""
    return f"Electrode {channel + 1}" if recording.grid else f"Channel {recording.names[channel]}"


def _rectified(survey: Survey) -> Mask:
    """Raw EMG swings evenly about its mean; rectified EMG stands on zero."""
    on_zero = np.abs(survey.lowest) < 0.05 * survey.highest
    lopsided = survey.mean - survey.lowest < 0.5 * (survey.highest - survey.mean)
    smoothed = survey.rms < 0.02 * np.sqrt(np.maximum(survey.raw_rms**2 - survey.mean**2, 0))
    never_negative = survey.lowest >= 0
    return np.asarray(on_zero & (smoothed | (lopsided & never_negative)))


def _only_noise(recording: Recording, survey: Survey) -> Mask:
    """Noise keeps one level, and is either white or fainter than any muscle."""
    steady = survey.level(99) < STEADY_RATIO * survey.level(20)
    faint = (survey.rms < NOISE_FLOOR_UV) & (recording.unit == "uV")
    if recording.rate_hz < SPECTRAL_RATE_HZ:
        return steady & faint
    top_hz = min(400.0, 0.4 * recording.rate_hz)
    body = np.median(survey.spectrum.between(40, 0.35 * top_hz), axis=1)
    tail = np.median(survey.spectrum.between(0.7 * top_hz, top_hz), axis=1)
    return np.asarray(steady & (faint | (body < (1 + top_hz / 400) * tail)))


def _loose(recording: Recording, survey: Survey, sound: Mask) -> Mask:
    """A monopolar electrode in good contact sees nearly what its neighbours see."""
    loose = np.zeros(recording.channels, dtype=bool)
    if recording.grid is None or survey.correlation is None or sound.sum() < 4:
        return loose
    likeness, size = np.ones(recording.channels), np.ones(recording.channels)
    for channel in np.flatnonzero(sound).tolist():
        if near := [other for other in recording.grid.neighbours(channel) if sound[other]]:
            likeness[channel] = np.abs(survey.correlation[channel, near]).max()
            size[channel] = survey.rms[channel] / np.median(survey.rms[near])
    usual = np.median(likeness[sound])
    # At rest each electrode's own noise shows, and they all look less alike.
    unlike = likeness < (0.7 if usual > 0.9 else 0.4 if usual > 0.7 else 0) * usual
    stalls: Floats = ratio(survey.frozen, survey.present)
    return np.asarray(unlike | (size > 4) | (size < 0.2) | (stalls > np.median(stalls) + 0.2))
