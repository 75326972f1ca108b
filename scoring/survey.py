"""The first pass over a recording: the statistics from which quality is judged."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from scoring.blocks import Blocks, Progress
from scoring.filtering import band_pass, by_rows, framed, ratio
from scoring.recording import Floats, Recording
from scoring.spans import Mask
from scoring.spectrum import Spectrum, hann, periodograms

FROZEN_S = 0.1  # assumed: no live amplifier holds one value for this long


def frozen(block: Floats, rate_hz: float) -> Mask:
    """Where a channel holds one value for 0.1 s or more, as links do when they drop out."""
    length = max(round(FROZEN_S * rate_hz), 50)
    same = block[:, 1:] == block[:, :-1]
    mask = np.zeros(block.shape, dtype=bool)
    for channel in np.flatnonzero(same.sum(axis=1) >= length):
        run = np.cumsum(np.insert(~same[channel], 0, False))
        mask[channel] = np.bincount(run)[run] >= length
    return mask


class Extreme:
    """The largest value of each channel so far, and how many samples sat on it."""

    def __init__(self, channels: int) -> None:
        self.value = np.full(channels, -np.inf)
        self.count = np.zeros(channels)

    def add(self, block: Floats) -> None:
        value = np.fmax(self.value, np.fmax.reduce(block, axis=1))
        earlier = np.where(value == self.value, self.count, 0)
        self.value, self.count = value, earlier + np.sum(block == value[:, None], axis=1)


@dataclass(frozen=True)
class Survey:
    """One figure for each channel, unless said otherwise.

    Attributes:
        present, frozen, on_rails: counts of samples that exist, that repeat one value for
            long, and that share the channel's highest or lowest value with others.
        lowest, highest, mean, raw_rms: of the samples as recorded.
        rms, spectrum: after the band-pass.
        even_spectrum: the same with every second weighted alike, so that hum in rest shows.
        levels: (channels, frames) of RMS over about 0.25 s; NaN where samples were lost.
        correlation: (channels, channels), for a grid only.
    """

    present: Floats
    frozen: Floats
    on_rails: Floats
    lowest: Floats
    highest: Floats
    mean: Floats
    raw_rms: Floats
    rms: Floats
    spectrum: Spectrum
    even_spectrum: Spectrum
    levels: Floats
    correlation: Floats | None

    def level(self, percentile: float) -> Floats:
        """That percentile of each channel's `levels`; 0 for a channel that has none."""
        rows = (row[~np.isnan(row)] for row in self.levels)
        return np.array([np.percentile(row, percentile) if row.size else 0.0 for row in rows])


def survey(recording: Recording, progress: Progress) -> Survey:
    """Read the whole recording once, a block at a time."""
    blocks = Blocks(recording.samples, recording.rate_hz)
    highest, negated_lowest = Extreme(recording.channels), Extreme(recording.channels)
    sums: dict[str, Floats] = {}
    levels = []
    for index in range(len(blocks)):
        block, core = blocks.read(recording.emg, index)
        filtered = by_rows(partial(band_pass, rate_hz=recording.rate_hz), block)[:, core]
        highest.add(block[:, core])
        negated_lowest.add(-block[:, core])
        levels.append(np.sqrt(np.mean(framed(filtered**2, blocks.segment // 4), axis=-1)))
        parts = _raw_sums(block[:, core], recording.rate_hz)
        parts |= _filtered_sums(np.where(np.isnan(filtered), 0, filtered), blocks, recording)
        sums = {name: sums.get(name, 0) + part for name, part in parts.items()}
        progress((index + 1) / len(blocks))
    present, hz = sums["present"], np.fft.rfftfreq(blocks.segment, 1 / recording.rate_hz)
    spread = np.sqrt(sums["energy"])
    return Survey(
        present=present,
        frozen=sums["frozen"],
        on_rails=sum(np.where(end.count > 2, end.count, 0) for end in (highest, negated_lowest)),
        lowest=np.where(present > 0, -negated_lowest.value, 0),
        highest=np.where(present > 0, highest.value, 0),
        mean=ratio(sums["total"], present),
        raw_rms=np.sqrt(ratio(sums["squares"], present)),
        rms=np.sqrt(ratio(sums["energy"], present)),
        spectrum=Spectrum(hz, sums["density"]),
        even_spectrum=Spectrum(hz, sums["even_density"]),
        levels=np.hstack(levels),
        correlation=ratio(sums["products"], np.outer(spread, spread)) if recording.grid else None,
    )


def _raw_sums(raw: Floats, rate_hz: float) -> dict[str, Floats]:
    lost = np.isnan(raw)
    values = np.where(lost, 0, raw)
    return {
        "present": raw.shape[1] - lost.sum(axis=1, dtype=float),
        "frozen": frozen(raw, rate_hz).sum(axis=1, dtype=float),
        "total": values.sum(axis=1),
        "squares": np.einsum("ij,ij->i", values, values),
    }


def _filtered_sums(filtered: Floats, blocks: Blocks, recording: Recording) -> dict[str, Floats]:
    hop = blocks.segment // 2
    padded = np.pad(filtered, ((0, 0), (hop // 2, hop // 2 + -filtered.shape[1] % hop)))
    window = hann(blocks.segment)
    density = by_rows(lambda rows: periodograms(rows, blocks.rate_hz, window, hop).density, padded)
    sums = {
        "energy": np.einsum("ij,ij->i", filtered, filtered),
        "density": density.sum(axis=1),
        "even_density": ratio(density, density.sum(axis=-1, keepdims=True)).sum(axis=1),
    }
    return sums | ({"products": filtered @ filtered.T} if recording.grid else {})
