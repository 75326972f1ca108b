"""Everything that scores are built on: quality, cleaned signal, contractions and SNR."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from scoring.blocks import Progress, stage
from scoring.cleaning import Cleaner
from scoring.envelope import PEAK_S, frame_samples, highest_mean, hilbert_frames
from scoring.filtering import WIDE_BAND_HZ, mean_present
from scoring.focus import choose_focus
from scoring.heartbeat import heartbeat_height
from scoring.mains import detect_mains
from scoring.protocols import Protocol, parse_protocol
from scoring.quality import ChannelQuality, judge
from scoring.recording import Floats, Recording
from scoring.rises import label_rises
from scoring.segmentation import Burst, find_bursts
from scoring.snr import LOWEST_SNR_DB, find_rest, snr_db
from scoring.spans import Span, spread
from scoring.spectrum import welch
from scoring.survey import Survey, survey

SHORTEST_S = 0.25
SLOWEST_HZ = 20.0
SHAKEN_RATIO = 1.25  # assumed: peaks at 4–400 Hz over those at 20–450 Hz; EMG stays under it
BAD_GRID_SHARE = 0.25  # assumed: beyond this, neighbours cannot stand in
HELD_BYTES = 32 * 2**20  # a recording up to this size is read and band-passed only once


@dataclass(frozen=True, eq=False)
class Examination:
    """A recording, looked over once. Spans count samples.

    Attributes:
        focus: the channels that the contractions and scores rest on.
        envelope: their mean Hilbert envelope, one value every `hop` samples; NaN in gaps.
        contractions: for sit-to-stand, the rises only.
        rest: a stretch without activity, if there is one.
        survey: None for a recording that is too short or too slow to look at.
    """

    recording: Recording
    protocol: Protocol
    quality: list[ChannelQuality]
    cleaner: Cleaner
    survey: Survey | None = None
    focus: tuple[int, ...] = ()
    envelope: Floats = field(default_factory=lambda: np.empty(0))
    contractions: list[Burst] = field(default_factory=list)
    sit_downs: list[Burst] = field(default_factory=list)
    rest: Span | None = None

    @property
    def hop(self) -> int:
        return frame_samples(self.recording.rate_hz)

    @property
    def usable(self) -> list[int]:
        """The channels that have no fault, or only hum that was removed."""
        return [channel for channel, verdict in enumerate(self.quality) if verdict.usable]

    @cached_property
    def efforts(self) -> list[Burst]:
        """The contractions that make up the exercise: a hold's brief forerunners do not."""
        if self.protocol != "sustained" or not self.contractions:
            return self.contractions
        longest = max(burst.samples for burst in self.contractions)
        return [burst for burst in self.contractions if burst.samples >= longest / 4]

    @cached_property
    def scored(self) -> list[Burst]:
        """The efforts that were recorded whole, or all of them if none was."""
        return [burst for burst in self.efforts if burst.whole] or self.efforts

    @cached_property
    def wide_cleaner(self) -> Cleaner:
        """The cleaned signal in the 4–400 Hz band."""
        return replace(self.cleaner, band_hz=WIDE_BAND_HZ)

    def cleaned(self, span: Span) -> Floats:
        """The 20–450 Hz signal of all channels in `span`, without NaN: gaps are left out."""
        signal = self.cleaner.read(span.start, span.stop)
        lost = np.isnan(signal)
        if not lost.any():
            return signal
        return np.where(lost, 0.0, signal).compress(~lost[list(self.focus)].any(axis=0), axis=1)

    def samples(self, seconds: float) -> int:
        """The number of samples in `seconds`, at least one."""
        return max(round(seconds * self.recording.rate_hz), 1)

    def excerpts(self, longest_s: float, count: int) -> list[Span]:
        """At most `count` pieces of the scored contractions, spread evenly over them."""
        pieces = [piece for burst in self.scored for piece in burst.pieces(self.samples(longest_s))]
        return spread(pieces, count)

    @cached_property
    def channel_snr_db(self) -> Floats | None:
        """The SNR of each channel, or None without rest."""
        if self.rest is None or not self.contractions:
            return None
        spans = self.excerpts(longest_s=4, count=12)
        levels = [mean_present(np.abs(self.cleaner.read(s.start, s.stop)), axis=1) for s in spans]
        rest = self.cleaner.read(self.rest.start, self.rest.stop)
        ratios = np.nan_to_num(snr_db(np.transpose(levels), rest))
        low = np.median(ratios[list(self.focus)]) < LOWEST_SNR_DB
        return None if low and self._never_relaxed(self.rest, spans[len(spans) // 2]) else ratios

    def _never_relaxed(self, rest: Span, active: Span) -> bool:
        """Whether the supposed rest is lighter work: it has the contraction's own spectrum."""
        signals = [self.cleaned(span)[list(self.focus)] for span in (rest, active)]
        if self.protocol == "sit-to-stand" or not all(signal.size for signal in signals):
            return False
        quiet, busy = (welch(x, self.recording.rate_hz).mean_hz().mean() for x in signals)
        return bool(0.8 * busy < quiet < 1.2 * busy and busy < self.recording.rate_hz / 6)

    @cached_property
    def snr_db(self) -> float | None:
        """The median SNR of the channels in focus, or None without rest."""
        ratios = self.channel_snr_db
        return None if ratios is None else float(np.median(ratios[list(self.focus)]))

    @property
    def timing_doubt(self) -> str | None:
        """Why not even the contractions' timing can be scored, or None."""
        if self.survey is None:
            return (
                f"The recording is {self.recording.duration_s:.3g} s at "
                f"{self.recording.rate_hz:g} Hz, but scoring needs at least {SHORTEST_S} s "
                f"at {SLOWEST_HZ:g} Hz."
            )
        if not self.focus:
            return f"No channel holds a usable signal. {self._first_advice}"
        if self._under_heartbeat:
            return (
                "The heartbeat is as large as the muscle's signal. Place the electrodes closer "
                "together, or further from the chest."
            )
        if not self.contractions:
            return f"No {'rise' if self.protocol == 'sit-to-stand' else 'contraction'} was found."
        if (
            self.protocol != "sustained"
            and self.contractions[0].samples == self.envelope.size * self.hop
        ):
            hint = " For a steady hold, choose the sustained protocol." * (
                self.protocol == "cyclic"
            )
            return (
                "The signal keeps one level, so no repetition was found. Check that the "
                f"electrodes stick, and relax between repetitions.{hint}"
            )
        if self.snr_db is not None and self.snr_db < LOWEST_SNR_DB:
            return (
                f"The signal is only {self.snr_db:.1f} dB above the noise, and scores need "
                f"{LOWEST_SNR_DB:g}. Clean the skin, press the electrodes on, and record again."
            )
        return None

    @property
    def doubt(self) -> str | None:
        """Why the signal's size and shape cannot be scored, or None."""
        if self.focus and not self.usable:
            return self.quality[self.focus[0]].advice
        electrodes = sum(verdict.fault != "reference" for verdict in self.quality)
        bad = electrodes - len(self.usable)
        if self.focus and self.recording.grid and bad > BAD_GRID_SHARE * electrodes:
            return f"{bad} of the grid's {electrodes} electrodes are faulty. {self._first_advice}"
        return self.timing_doubt

    @cached_property
    def movement_doubt(self) -> str | None:
        """Why scores that low frequencies sway (MCI, CCA) cannot be given, or None."""
        spans, focus = self.excerpts(longest_s=4, count=6), list(self.focus)
        wide, narrow = (
            sum(highest_mean(cleaner, span, PEAK_S)[focus].sum() for span in spans)
            for cleaner in (self.wide_cleaner, self.cleaner)
        )
        if wide <= SHAKEN_RATIO * narrow:
            return None
        return "The electrodes or their cables shook during the effort. Tape them down firmly."

    @cached_property
    def _under_heartbeat(self) -> bool:
        height = heartbeat_height(self.envelope, self.recording.rate_hz / self.hop)
        tops = [burst.top for burst in self.contractions] or [0.0]
        return self.protocol != "walking" and bool(height and height > np.median(tops) / 2)

    @property
    def _first_advice(self) -> str:
        return next((q.advice for q in self.quality if q.advice and not q.usable), "")


def examine(recording: Recording, protocol: str, progress: Progress | None = None) -> Examination:
    """Judge the channels and find the contractions, in two passes over the samples."""
    protocol = parse_protocol(protocol)
    if recording.duration_s < SHORTEST_S or recording.rate_hz < SLOWEST_HZ:
        unseen = [ChannelQuality("missing", usable=False)] * recording.channels
        return Examination(recording, protocol, unseen, Cleaner(recording))
    band_passed: dict[int, Floats] | None = None
    if 8 * recording.channels * recording.samples <= HELD_BYTES:
        recording, band_passed = replace(recording, emg=recording.read()), {}
    seen = survey(recording, stage(progress, 0, 0.5), band_passed)
    mains_hz = detect_mains(seen.even_spectrum, recording.rate_hz, recording.duration_s)
    quality = judge(recording, seen, mains_hz)
    focus = choose_focus(recording, protocol, seen, quality)
    cleaner = Cleaner(
        recording,
        mains_hz,
        bad=tuple(c for c, q in enumerate(quality) if not q.usable and c not in focus),
        stalling=tuple(np.flatnonzero(seen.stalling).tolist()),
        jolt_limits=seen.jolt_limits,
        unfiltered=tuple(c for c in focus if quality[c].fault == "rectified"),
    )
    cleaner.band_passed.update(band_passed or {})
    examination = Examination(recording, protocol, quality, cleaner, seen, focus)
    return _segmented(examination, stage(progress, 0.5, 1)) if focus else examination


def _segmented(examination: Examination, progress: Progress) -> Examination:
    recording, hop, cleaner = examination.recording, examination.hop, examination.cleaner
    envelope = np.empty(recording.samples // hop)
    for part in Span(0, envelope.size).pieces(cleaner.blocks.length // hop):
        frames = hilbert_frames(cleaner, part, examination.focus)
        envelope[part.start : part.stop] = mean_present(frames)
        progress(part.stop / envelope.size)
    found = find_bursts(envelope, recording.rate_hz / hop, examination.protocol)
    rest = find_rest(envelope, found, recording.rate_hz / hop)
    bursts = [replace(burst, start=burst.start * hop, stop=burst.stop * hop) for burst in found]
    rising = [True] * len(bursts)
    if examination.protocol == "sit-to-stand":
        efforts = np.array([np.nansum(envelope[burst.start : burst.stop]) for burst in found])
        rising = label_rises(recording, bursts, efforts)
    return replace(
        examination,
        envelope=envelope,
        contractions=[burst for burst, rise in zip(bursts, rising, strict=True) if rise],
        sit_downs=[burst for burst, rise in zip(bursts, rising, strict=True) if not rise],
        rest=Span(rest.start * hop, rest.stop * hop) if rest else None,
    )
