"""What a person sees while a probe records: signal, contact, repetitions and fatigue so far."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from scoring.grid import Grid
from scoring.live_activity import ContractionCounter
from scoring.live_fatigue import RunningFatigue
from scoring.live_quality import LiveQuality
from scoring.protocols import Protocol
from scoring.quality import GOOD
from scoring.recording import Floats, Unit
from scoring.rolling import FEATURES, RollingFeatures, Window
from scoring.spectrum import SPECTRAL_RATE_HZ

ENVELOPE_STEPS = 5  # in a window: 50 ms each
TRACE_STEPS = 25
HOLDING_UV = 15.0  # assumed: a hold that shows no rest counts as work above this ARV
_SHOWN = np.array([FEATURES.index(name) for name in ("rms", "arv", "mnf_hz", "mdf_hz")])
_USABLE = (GOOD, "mains")


@dataclass(frozen=True)
class LiveWindow:
    """One rolling window. The single figures are means over the usable channels, if there are any.

    `features` is (features, channels). `trace` is the cleaned signal of one usable channel, as its
    lowest and highest value in each of a few steps.
    """

    index: int
    start_s: float
    end_s: float
    features: Floats
    quality: tuple[str, ...]
    active: bool
    contractions: int
    fatigue: float | None
    rms: float | None
    arv: float | None
    mnf_hz: float | None
    mdf_hz: float | None
    trace: tuple[float, ...]


class LiveMonitor:
    """A fold over one probe's EMG. Its windows do not depend on how the samples were packed."""

    def __init__(
        self, rate_hz: float, unit: Unit, protocol: Protocol, grid: Grid | None = None
    ) -> None:
        self._rolling = RollingFeatures(rate_hz)
        length = self._rolling.length
        self._window_s = length / rate_hz
        self._spectral = rate_hz >= SPECTRAL_RATE_HZ
        self._holds_in_uv = protocol == "sustained" and unit == "uV"
        self._one_muscle = grid is not None
        steps = min(ENVELOPE_STEPS, length)
        self._step_means = _step_means(length, steps)
        self._trace_edges = np.unique(np.arange(TRACE_STEPS) * length // TRACE_STEPS)
        self._quality = LiveQuality(rate_hz, length, unit, grid)
        self._counter = ContractionCounter(protocol, self._window_s / steps)
        self._fatigue = RunningFatigue(protocol)

    def push(self, first_sample: int, emg: Floats) -> list[LiveWindow]:
        """Take (channels, samples), and return the windows that they complete."""
        return [self._observe(window) for window in self._rolling.push(first_sample, emg)]

    def _observe(self, window: Window) -> LiveWindow:
        quality = self._quality.judge(window)
        if self._quality.mains_hz != self._rolling.mains_hz:
            self._rolling.notch(self._quality.mains_hz)
        usable = _usable(quality)
        start_s = window.index * self._window_s
        rms = arv = mnf_hz = mdf_hz = None
        if usable.size:
            means = window.features[:, usable].sum(axis=1)[_SHOWN] / len(usable)
            rms, arv, mnf_hz, mdf_hz = means.round(3).tolist()
            working = self._count(window.clean, usable if self._one_muscle else usable[:1])
            holding = self._holds_in_uv and not self._counter.has_rested and arv > HOLDING_UV
            if (working or holding) and self._spectral and rms > 0:
                self._fatigue.work(start_s, mdf_hz, rms)
            else:
                self._fatigue.rest()
        return LiveWindow(
            index=window.index,
            start_s=start_s,
            end_s=start_s + self._window_s,
            features=window.features,
            quality=quality,
            active=self._counter.active,
            contractions=self._counter.count,
            fatigue=self._fatigue.score,
            rms=rms,
            arv=arv,
            mnf_hz=mnf_hz if self._spectral else None,
            mdf_hz=mdf_hz if self._spectral else None,
            trace=self._trace(window.clean[usable[0]]) if usable.size else (),
        )

    def _count(self, clean: Floats, channels: NDArray[np.intp]) -> bool:
        """Follow these channels' envelope, and tell whether it is in a counted contraction."""
        levels = (np.abs(clean) @ self._step_means)[channels]
        for level in (levels.sum(axis=0) / len(channels)).tolist():
            self._counter.take(level)
        return self._counter.in_counted

    def _trace(self, signal: Floats) -> tuple[float, ...]:
        pairs = np.empty((self._trace_edges.size, 2))
        pairs[:, 0] = np.minimum.reduceat(signal, self._trace_edges)
        pairs[:, 1] = np.maximum.reduceat(signal, self._trace_edges)
        return tuple(pairs.ravel().round(1).tolist())


@lru_cache(maxsize=32)
def _step_means(length: int, steps: int) -> Floats:
    """The matrix that averages a window over each of `steps`. Samples left over are not used."""
    size = length // steps
    return np.asarray((np.arange(length)[:, None] // size == np.arange(steps)) / size)


@lru_cache(maxsize=1024)
def _usable(quality: tuple[str, ...]) -> NDArray[np.intp]:
    return np.flatnonzero([verdict in _USABLE for verdict in quality])
