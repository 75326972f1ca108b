"""The contact of each channel, judged window by window. It has to work at rest too."""

from functools import lru_cache

import numpy as np

from scoring.grid import Grid
from scoring.mains import MAINS_HZ
from scoring.quality import GOOD
from scoring.recording import Floats, Unit
from scoring.rolling import Window
from scoring.spectrum import hann

# All assumed.
MEMORY = 0.7  # the weight of the past in each running figure: about a second
LINE_OVER_FLANKS = 8.0
WINDOWS_TO_DETECT = 3
LOUD_HUM_UV = 100.0
HUM_OVER_OTHERS = 4.0
ODD_SIZE = 3.5
CLIPPED_SHARE = 0.04
_FLANKS_HZ = (38.0, 72.0)
_NAMES = np.array([GOOD, "loose", "mains", "clipped", "flat", "missing", "reference"])


class LiveQuality:
    """Names each channel's fault as `scoring.quality` does, and finds the mains frequency."""

    def __init__(self, rate_hz: float, length: int, unit: Unit, grid: Grid | None) -> None:
        self.mains_hz: float | None = None
        self._unit, self._grid = unit, grid
        self._sees_mains = rate_hz > 2 * max(_FLANKS_HZ)
        self._waves = _waves(rate_hz, length)
        self._lines: Floats | float = 0.0
        self._power: Floats | float = 0.0
        self._votes = dict.fromkeys(MAINS_HZ, 0)

    def judge(self, window: Window) -> tuple[str, ...]:
        raw, rms = np.ascontiguousarray(window.raw), window.features[0]
        lost = np.isnan(rms)
        highest, lowest = raw.max(axis=1, keepdims=True), raw.min(axis=1, keepdims=True)
        flat = (highest == lowest)[:, 0]
        self._power = MEMORY * self._power + (1 - MEMORY) * np.where(lost, 0, rms) ** 2
        live = ~lost & ~flat
        faults = np.zeros(len(raw), dtype=int)
        if self._grid and live.sum() >= 4:
            size = self._power / (_middle(np.asarray(self._power)[live]) or 1.0)
            faults[size > ODD_SIZE**2] = 1
        if self._sees_mains and live.any():
            faults[self._humming(raw, lost, live)] = 2
        faults[_clipped(raw, highest, lowest)] = 3
        faults[flat], faults[lost] = 4, 5
        if self._grid and self._grid.reference is not None:
            faults[self._grid.reference] = 6
        return tuple(_NAMES[faults].tolist())

    def _humming(self, raw: Floats, lost: np.ndarray, live: np.ndarray) -> np.ndarray:
        parts = (raw @ self._waves) ** 2
        lines = parts[:, :4] + parts[:, 4:]
        lines[lost] = 0
        if self.mains_hz is None:
            self._listen((live @ lines).tolist())
        self._lines = lines = MEMORY * self._lines + (1 - MEMORY) * lines
        if self.mains_hz is None:
            return np.zeros(len(raw), dtype=bool)
        hum = lines[:, MAINS_HZ.index(self.mains_hz)]
        # Some hum is always there and is notched out. Only much of it speaks of poor contact.
        loud = hum > (LOUD_HUM_UV**2 if self._unit == "uV" else 100 * np.asarray(self._power))
        if self._grid:
            loud |= hum > HUM_OVER_OTHERS**2 * _middle(hum[live])
        return np.asarray(loud & (hum > 2 * self._power))

    def _listen(self, lines: list[float]) -> None:
        """A frequency is the mains once it has stood above all others a few windows in a row."""
        for hz, line in zip(MAINS_HZ, lines, strict=False):
            stands_out = line > LINE_OVER_FLANKS * (sum(lines) - line) / (len(lines) - 1)
            self._votes[hz] = self._votes[hz] + 1 if stands_out else 0
            if self._votes[hz] >= WINDOWS_TO_DETECT:
                self.mains_hz = hz


@lru_cache(maxsize=32)
def _waves(rate_hz: float, length: int) -> Floats:
    """The cosines and then the sines of each mains frequency and flank, tapered, as columns."""
    taper = hann(length)
    phases = 2 * np.pi * np.outer(np.arange(length) / rate_hz, [*MAINS_HZ, *_FLANKS_HZ])
    waves = np.hstack([np.cos(phases), np.sin(phases)]) * taper[:, None]
    waves -= np.outer(taper, waves.sum(axis=0) / taper.sum())  # blind to an offset
    return np.asarray(waves * np.sqrt(2) / taper.sum())


def _middle(values: Floats) -> float:
    return float(np.sort(values)[len(values) // 2])


def _clipped(raw: Floats, highest: Floats, lowest: Floats) -> np.ndarray:
    """Many samples on the window's extremes, and not merely because the steps are coarse."""
    length = raw.shape[1]
    suspects = ((raw == highest) | (raw == lowest)) @ np.ones(length) > max(
        CLIPPED_SHARE * length, 4
    )
    if suspects.any():
        ordered = np.sort(raw[suspects])
        suspects[suspects] = 1 + (ordered[:, 1:] != ordered[:, :-1]).sum(axis=1) > length / 4
    return np.asarray(suspects)
