"""A live source: any amplifier that publishes its samples over Lab Streaming Layer."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from gateway.files.assemble import assemble
from gateway.files.channel import Contents, Heading, Kind, channels_of
from gateway.files.kinds import kind_of_heading, kind_of_name
from gateway.files.labels import parse_label
from gateway.files.libraries import optional_library
from gateway.files.options import ReadOptions
from gateway.files.selection import listing
from gateway.files.sources import as_floats
from scoring.errors import InputError
from scoring.recording import Floats, Recording

SEARCH_S = 10.0
SILENCE_S = 10.0  # without a sample, after which the stream has ended
CHUNK_S = 0.1
SHORTEST_PAUSE_S = 0.1  # shorter steps in the timestamps are the sender's jitter
CATCH_UP_S = 1.0

Stamped = tuple[Floats, Floats]  # samples as (channels, samples), and their timestamps


def lsl_chunks(
    name: str,
    options: ReadOptions | None = None,
    *,
    seconds: float | None = None,
    stop: threading.Event | None = None,
) -> Iterator[Recording]:
    """Consecutive pieces of the stream with this name or source id, as they arrive.

    It blocks between pieces, and ends after `seconds`, on `stop`, or when the stream does.
    Samples that the timestamps show to be lost are NaN. Raises `InputError` at once if the
    stream cannot be found or does not suit `options`.
    """
    options = options or ReadOptions()
    pylsl = optional_library("pylsl", "lsl", "Reading a Lab Streaming Layer stream")
    inlet = pylsl.StreamInlet(_find(pylsl, name))
    try:
        headings = _headings(inlet.info(timeout=SEARCH_S))
        rate_hz = _piece(headings, np.zeros((len(headings), 1)), options).rate_hz
        inlet.open_stream(timeout=SEARCH_S)
    except (InputError, RuntimeError) as error:
        raise InputError(f"LSL stream {name!r}: {error}") from error
    blocks = with_losses(_pulled(pylsl, inlet, rate_hz, stop or threading.Event()), rate_hz)
    wanted = None if seconds is None else round(seconds * rate_hz)
    return (_piece(headings, block, options) for block in _first(blocks, wanted))


def _find(pylsl: Any, name: str) -> Any:
    deadline, streams = time.monotonic() + SEARCH_S, []
    while time.monotonic() < deadline:
        streams = pylsl.resolve_streams(wait_time=0.5)
        found = [stream for stream in streams if name in (stream.name(), stream.source_id())]
        if len(found) > 1:
            sources = listing(
                [f"{stream.source_id()!r} on {stream.hostname()}" for stream in found]
            )
            raise InputError(
                f"Several LSL streams are named {name!r}. Give a source id: {sources}."
            )
        if found and found[0].channel_format() == pylsl.cf_string:
            raise InputError(f"The LSL stream {name!r} carries text markers, not samples.")
        if found:
            return found[0]
    others = listing([repr(stream.name()) for stream in streams]) or "none"
    raise InputError(f"No LSL stream is named {name!r}. Streams on the network: {others}.")


def _headings(info: Any) -> list[Heading]:
    """From the stream's description, which by convention lists a label, unit and type for each."""
    headings, element = [], info.desc().child("channels").child("channel")
    for _ in range(info.channel_count()):
        label, unit, declared = (element.child_value(key) for key in ("label", "unit", "type"))
        heading = parse_label(label)
        heading = replace(heading, unit=unit or heading.unit, rate_hz=info.nominal_srate() or None)
        # Amplifiers made for EEG call every electrode that, whatever it is stuck on.
        typed = None if declared.upper() == "EEG" else kind_of_name(declared)
        headings.append(replace(heading, kind=kind_of_heading(heading) or typed or Kind.EMG))
        element = element.next_sibling("channel")
    return headings


def _piece(headings: list[Heading], block: Floats, options: ReadOptions) -> Recording:
    return assemble(Contents(channels_of(headings, block)), options)


def _pulled(pylsl: Any, inlet: Any, rate_hz: float, stop: threading.Event) -> Iterator[Stamped]:
    heard_at = time.monotonic()
    while not stop.is_set() and time.monotonic() - heard_at < SILENCE_S:
        try:
            samples, stamps = inlet.pull_chunk(CHUNK_S, max(round(rate_hz * CHUNK_S), 1))
        except pylsl.util.LostError:
            return
        if len(stamps):
            yield as_floats(np.array(samples)).T, np.array(stamps, dtype=np.float64)
            heard_at = time.monotonic()


def with_losses(pulled: Iterator[Stamped], rate_hz: float) -> Iterator[Floats]:
    """The samples, with NaN for each pause in their timestamps that the sender never makes up."""
    latest = np.empty(0)
    for block, stamps in pulled:
        while stamps.size:
            steps = np.diff(stamps, prepend=latest[-1] if latest.size else stamps[0])
            pauses = np.flatnonzero(steps > SHORTEST_PAUSE_S + 1 / rate_hz)
            if pauses.size and pauses[0] == 0:
                block, stamps = _extended((block, stamps), pulled, CATCH_UP_S * rate_hz)
                yield from _lost(len(block), _lasting_pause_s(latest, stamps, rate_hz), rate_hz)
                pauses = np.array([1])
            end = pauses[0] if pauses.size else stamps.size
            yield block[:, :end]
            latest, block, stamps = stamps[:end], block[:, end:], stamps[end:]


def _extended(first: Stamped, pulled: Iterator[Stamped], samples: float) -> Stamped:
    parts = [first]
    while sum(stamps.size for _, stamps in parts) < samples and (part := next(pulled, None)):
        parts.append(part)
    return np.hstack([block for block, _ in parts]), np.hstack([stamps for _, stamps in parts])


def _lasting_pause_s(before: Floats, after: Floats, rate_hz: float) -> float:
    stamps = np.concatenate([before, after])
    lateness = stamps - np.arange(stamps.size) / rate_hz
    return float(lateness[before.size :].min() - lateness[: before.size].min())


def _lost(channels: int, pause_s: float, rate_hz: float) -> Iterator[Floats]:
    """A pause longer than the silence that ends a stream is the sender's clock being reset."""
    if SHORTEST_PAUSE_S < pause_s <= SILENCE_S:
        yield np.full((channels, round(pause_s * rate_hz)), np.nan)


def _first(blocks: Iterator[Floats], samples: int | None) -> Iterator[Floats]:
    while samples != 0 and (block := next(blocks, None)) is not None:
        block = block[:, :samples]
        samples = None if samples is None else samples - block.shape[1]
        if block.size:
            yield block
