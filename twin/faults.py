"""What goes wrong in real recordings, added on request. All sizes are assumed."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import butter, sosfilt

from scoring.errors import InputError
from scoring.recording import Floats
from twin.checks import check_choice, check_range, check_whole

FAULTS = ("mains", "mains-60", "movement", "loose", "dead", "clipping", "lost-frames")
HUM_UV = (150.0, 10.0, 30.0, 4.0, 12.0)  # the mains frequency and its harmonics
MOVEMENT_UV, MOVEMENT_HZ = 400.0, 6.0
LOOSE_UV, LOOSE_HZ = 400.0, 120.0
RAIL_UV = 150.0
FRAME_S, LOST_SHARE = 0.1, 0.03


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a recording.

    Attributes:
        kind: "mains" (50 Hz), "mains-60", "movement", "loose", "dead", "clipping", "lost-frames".
        channel: counted from 1. If None, one channel is loose or dead, and other faults touch all.
        severity: a multiple of the usual size.
    """

    kind: str
    channel: int | None = None
    severity: float = 1.0

    def __post_init__(self) -> None:
        check_choice("fault", self.kind, FAULTS)
        check_range("severity", self.severity, 0.001, 1000)
        if self.channel is not None:
            check_whole("channel", self.channel, 1)

    @classmethod
    def parse(cls, text: str) -> "Fault":
        """Read "mains", or with a channel, "dead:12"."""
        kind, colon, channel = text.partition(":")
        if colon and not channel.strip().isdecimal():
            raise InputError(
                f"fault is {text!r}, but must be like mains, or dead:12 for a channel."
            )
        return cls(kind.strip(), int(channel) if colon else None)


class Injector:
    """Puts one fault into successive chunks. `rows` are the channels it touches, from 0."""

    def __init__(
        self, fault: Fault, live: list[int], rate_hz: float, rng: np.random.Generator
    ) -> None:
        self.fault = fault
        self.rows = live
        if fault.channel is not None:
            self.rows = [fault.channel - 1]
        elif fault.kind in ("loose", "dead"):
            self.rows = [int(rng.choice(live))]
        self._rate_hz = rate_hz
        self._rng = rng
        self._pickup = fault.severity * rng.lognormal(0, 0.4, (len(self.rows), 1))
        self._phases = rng.uniform(0, 2 * np.pi, len(HUM_UV))
        self._state = np.zeros((1, len(self.rows), 2))

    def apply(self, emg: Floats, times_s: Floats, motion: Floats) -> None:
        """Spoil `emg` in place. `motion` says how much the limb moves at each sample, 0 to 1."""
        rows, severity = self.rows, self.fault.severity
        match self.fault.kind:
            case "mains":
                emg[rows] += self._hum(times_s, 50.0)
            case "mains-60":
                emg[rows] += self._hum(times_s, 60.0)
            case "movement":
                emg[rows] += MOVEMENT_UV * motion * self._rumble(times_s.size, MOVEMENT_HZ)
            case "loose":
                emg[rows] = 0.2 * emg[rows] + LOOSE_UV * self._rumble(times_s.size, LOOSE_HZ)
            case "dead":
                emg[rows] = 0.0
            case "clipping":
                emg[rows] = np.clip(emg[rows], -RAIL_UV / severity, RAIL_UV / severity)
            case "lost-frames":
                _, frame = np.unique((times_s / FRAME_S + 1e-9).astype(int), return_inverse=True)
                lost = self._rng.random(frame.max() + 1) < LOST_SHARE * severity
                whole = np.arange(len(emg)) if self.fault.channel is None else np.array(rows)
                emg[np.ix_(whole, np.flatnonzero(lost[frame]))] = np.nan

    def _hum(self, times_s: Floats, mains_hz: float) -> Floats:
        hum = np.zeros_like(times_s)
        for order, (size, phase) in enumerate(zip(HUM_UV, self._phases, strict=True), start=1):
            if order * mains_hz < self._rate_hz / 2:
                hum += size * np.sin(2 * np.pi * order * mains_hz * times_s + phase)
        return np.asarray(self._pickup * hum)

    def _rumble(self, samples: int, corner_hz: float) -> Floats:
        """Low-passed noise with an SD near each channel's pickup."""
        corner_hz = min(corner_hz, 0.4 * self._rate_hz)
        white = self._rng.standard_normal((len(self.rows), samples))
        sections = butter(2, corner_hz, fs=self._rate_hz, output="sos")
        noise, self._state = sosfilt(sections, white, zi=self._state)
        return np.asarray(self._pickup * noise * np.sqrt(self._rate_hz / 2 / corner_hz))
