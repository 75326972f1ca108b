"""The first pass over a recording: the statistics from which quality is judged."""

from dataclasses import dataclass

import numpy as np

from scoring.artefacts import JOLT_OVER_RMS, frozen
from scoring.blocks import Blocks, Progress
from scoring.filtering import band_pass, by_rows, framed, ratio, zero_gaps
from scoring.recording import Floats, Recording
from scoring.spans import Mask
from scoring.spectrum import Spectrum, bins_hz, hann, periodograms

_GATED_SHARE = 0.2  # assumed: a channel that is often frozen for longer is silent at rest


class Extreme:
    """The largest value of each channel so far, and how many samples sat on it."""

    def __init__(self, channels: int) -> None:
        self.value = np.full(channels, -np.inf)
        self.count = np.zeros(channels)

    @property
    def repeats(self) -> Floats:
        """`count`, where it is more than chance."""
        return np.where(self.count > 2, self.count, 0)

    def add(self, block: Floats) -> None:
        value = np.fmax(self.value, np.fmax.reduce(block, axis=1))
        earlier = np.where(value == self.value, self.count, 0)
        self.value, self.count = value, earlier + _counts(block == value[:, None])


@dataclass(frozen=True)
class Survey:
    """One figure for each channel, unless said otherwise.

    Attributes:
        present, frozen, on_rails: counts of samples that exist, that repeat one value for
            long, and that share the channel's highest or lowest value with others.
        lowest, highest, mean, raw_rms: of the samples as recorded.
        freezes: how many frozen stretches there are.
        rms, peak, spectrum: after the band-pass.
        even_spectrum: the same with every second weighted alike, so that hum in rest shows.
        levels: (channels, frames) of RMS over about 0.25 s; NaN where samples were lost.
        correlation: (channels, channels), for a grid only.
    """

    present: Floats
    frozen: Floats
    freezes: Floats
    on_rails: Floats
    lowest: Floats
    highest: Floats
    mean: Floats
    raw_rms: Floats
    rms: Floats
    peak: Floats
    spectrum: Spectrum
    even_spectrum: Spectrum
    levels: Floats
    correlation: Floats | None

    def level(self, percentile: float) -> Floats:
        """That percentile of each channel's `levels`; 0 for a channel that has none."""
        whole = ~np.isnan(self.levels).any(axis=1)
        level = np.zeros(len(self.levels))
        if self.levels[whole].size:
            level[whole] = np.percentile(self.levels[whole], percentile, axis=1)
        for channel in np.flatnonzero(~whole):
            if (present := self.levels[channel, ~np.isnan(self.levels[channel])]).size:
                level[channel] = np.percentile(present, percentile)
        return level

    @property
    def stalling(self) -> Mask:
        """The channels whose frozen stretches are drop-outs, not the silence of a noise gate."""
        brief = (self.frozen > 0) & (self.frozen < _GATED_SHARE * self.present)
        return np.asarray(brief | (self.freezes == 1))

    @property
    def jolt_limits(self) -> Floats:
        """The size beyond which a sample is a jolt; infinite for a channel that has none."""
        levels = np.nan_to_num(self.levels)
        kept = np.minimum(np.minimum(levels[:, :-2], levels[:, 1:-1]), levels[:, 2:])
        limits = JOLT_OVER_RMS * np.maximum(kept.max(axis=1, initial=0), self.level(95))
        return np.where((self.peak > limits) & (limits > 0), limits, np.inf)


def survey(
    recording: Recording, progress: Progress, band_passed: dict[int, Floats] | None = None
) -> Survey:
    """Read the whole recording once, a block at a time.

    If `band_passed` is given, each filtered block is left in it by index, margins included.
    """
    blocks = Blocks(recording.samples, recording.rate_hz)
    highest, negated_lowest = Extreme(recording.channels), Extreme(recording.channels)
    sums: dict[str, Floats] = {}
    levels, peak = [], np.zeros(recording.channels)
    for index in range(len(blocks)):
        block, core = blocks.read(recording.emg, index)
        stuck = frozen(block, recording.rate_hz)
        live = np.where(stuck, np.nan, block) if stuck.any() else block
        passed = band_pass(live, recording.rate_hz)
        if band_passed is not None:
            band_passed[index] = passed
        filtered = np.where(stuck[:, core], 0.0, passed[:, core])
        peak = np.fmax(peak, np.fmax.reduce(np.abs(filtered), axis=1))
        highest.add(live[:, core])
        negated_lowest.add(-live[:, core])
        frames = framed(filtered, blocks.segment // 4)
        levels.append(np.sqrt(np.vecdot(frames, frames) / frames.shape[-1]))
        parts = _raw_sums(block, stuck, core)
        parts |= _filtered_sums(zero_gaps(filtered), blocks, recording)
        sums = {name: sums.get(name, 0) + part for name, part in parts.items()}
        progress((index + 1) / len(blocks))
    present, hz = sums["present"], bins_hz(blocks.segment, recording.rate_hz)
    spread = np.sqrt(sums["energy"])
    return Survey(
        present=present,
        frozen=sums["frozen"],
        freezes=sums["freezes"],
        peak=peak,
        on_rails=highest.repeats + negated_lowest.repeats,
        lowest=-np.nan_to_num(negated_lowest.value, neginf=0),
        highest=np.nan_to_num(highest.value, neginf=0),
        mean=ratio(sums["total"], present),
        raw_rms=np.sqrt(ratio(sums["squares"], present)),
        rms=np.sqrt(ratio(sums["energy"], present)),
        spectrum=Spectrum(hz, sums["density"]),
        even_spectrum=Spectrum(hz, sums["even_density"]),
        levels=np.hstack(levels),
        correlation=ratio(sums["products"], np.outer(spread, spread)) if recording.grid else None,
    )


def _raw_sums(block: Floats, stuck: Mask, core: slice) -> dict[str, Floats]:
    raw = block[:, core]
    values, begins = zero_gaps(raw), np.diff(stuck, prepend=False) & stuck
    return {
        "present": raw.shape[1] - _counts(np.isnan(raw)),
        "frozen": _counts(stuck[:, core]),
        "freezes": _counts(begins[:, core]),
        "total": values.sum(axis=1),
        "squares": np.vecdot(values, values),
    }


def _counts(mask: Mask) -> Floats:
    """Several times quicker than a sum along the rows, which converts every element."""
    return np.array([np.count_nonzero(row) for row in mask], dtype=float)


def _filtered_sums(filtered: Floats, blocks: Blocks, recording: Recording) -> dict[str, Floats]:
    hop = blocks.segment // 2
    padded = np.pad(filtered, ((0, 0), (hop // 2, hop // 2 + -filtered.shape[1] % hop)))
    window = hann(blocks.segment)
    density = by_rows(lambda rows: periodograms(rows, blocks.rate_hz, window, hop).density, padded)
    sums = {
        "energy": np.vecdot(filtered, filtered),
        "density": density.sum(axis=1),
        "even_density": np.vecmat(ratio(np.ones(1), density.sum(axis=-1)), density),
    }
    return sums | ({"products": filtered @ filtered.T} if recording.grid else {})
