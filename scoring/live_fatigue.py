"""The fatigue score so far: the final score's formula, on the rolling windows seen until now."""

import numpy as np

from scoring.fatigue import (
    HOLD_WINDOW_S,
    RAMP_SHARE,
    REPETITION_WINDOW_S,
    FatigueTrend,
    fatigue_score,
)
from scoring.protocols import Protocol
from scoring.rolling import WINDOW_S

MOST_POINTS = 512  # beyond this, neighbours are merged, so that memory and cost stay bounded
# Assumed. A running score gets many looks at few points, and nobody should be stopped by a fluke.
FEWEST_POINTS = 8
CAUTION = 16  # at 16 points, the fall is discounted by one more standard error


class RunningFatigue:
    """Gathers windows of work into one point for each repetition, or each second of a hold."""

    def __init__(self, protocol: Protocol) -> None:
        self.score: float | None = None
        self._hold = protocol == "sustained"
        self._longest = round((HOLD_WINDOW_S if self._hold else REPETITION_WINDOW_S) / WINDOW_S)
        self._windows: list[tuple[float, float, float]] = []
        self._points = np.empty((0, 3))

    def work(self, time_s: float, mdf_hz: float, rms: float) -> None:
        self._windows.append((time_s, mdf_hz, rms))
        if len(self._windows) == self._longest:
            self._add_point()

    def rest(self) -> None:
        if self._windows and not self._hold:
            self._add_point()
        self._windows = []

    def _add_point(self) -> None:
        times_s, mdf_hz, rms = np.transpose(self._windows)
        self._windows = []
        power = rms**2
        point = times_s.mean(), mdf_hz @ power / power.sum(), np.sqrt(power.mean())
        if len(self._points) == MOST_POINTS:
            self._points = self._points.reshape(-1, 2, 3).mean(axis=1)
            self._longest *= 2
        points = self._points = np.vstack([self._points, point])
        if self._hold:
            points = points[points[:, 2] >= RAMP_SHARE * np.median(points[:, 2])]
        if len(points) >= FEWEST_POINTS:
            fatigue = fatigue_score(FatigueTrend(*points.T), errors=1 + CAUTION / len(points))
            self.score = None if isinstance(fatigue, str) else fatigue.score
