import sys
import threading

import numpy as np
import pytest

from gateway import lsl
from gateway.files import ReadOptions
from scoring.errors import InputError
from tests.support import lsl as confined
from tests.support.lsl import amplifier

pylsl = confined.pylsl
SAMPLES = np.random.default_rng(0).normal(size=(3, 1500))


def joined(pieces):
    return np.hstack([piece.read() for piece in pieces])


def test_a_stream_arrives_in_microvolts_without_its_trigger(pylsl):
    channels = [("Rectus femoris", "millivolts", "EMG"), ("B", "mV", "EEG"), ("C", "", "Trigger")]
    with amplifier(pylsl, "it's an amp", SAMPLES, 1000, channels):
        pieces = list(lsl.lsl_chunks("it's an amp", seconds=1.25))
    assert np.array_equal(joined(pieces), SAMPLES[:2, :1250] * 1000)
    assert (pieces[0].rate_hz, pieces[0].unit) == (1000, "uV")
    assert pieces[0].muscles == ("rectus-femoris", "")


def test_an_undescribed_stream_is_in_counts_and_ends_when_told(pylsl):
    stop = threading.Event()
    with amplifier(pylsl, "bare", SAMPLES, 1000):
        pieces = lsl.lsl_chunks("bare", ReadOptions(channels="3"), stop=stop)
        first = next(pieces)
        stop.set()
        assert list(pieces) == []
    assert first.unit == "counts"
    assert np.array_equal(first.read(), SAMPLES[2:, : first.samples])


def test_a_stream_without_a_rate_asks_for_one(pylsl):
    with amplifier(pylsl, "irregular", SAMPLES, 0), pytest.raises(InputError, match="--rate"):
        lsl.lsl_chunks("irregular")


def test_an_absent_stream_is_named(pylsl, monkeypatch):
    monkeypatch.setattr(lsl, "SEARCH_S", 0.1)
    with pytest.raises(InputError, match="No LSL stream is named 'absent'"):
        lsl.lsl_chunks("absent")


def test_a_missing_library_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(InputError, match=r'pip install "\.\[lsl\]"'):
        lsl.lsl_chunks("any")


def through(stamps):
    values = np.arange(stamps.size, dtype=float)[None]
    pulled = ((values[:, i : i + 70], stamps[i : i + 70]) for i in range(0, stamps.size, 70))
    return np.hstack(list(lsl.with_losses(pulled, 1000)))[0]


def test_pauses_in_the_timestamps_are_lost_samples():
    kept = np.r_[0:1000, 1400:1700, 1950:4000]
    samples = through(kept / 1000)
    assert np.array_equal(np.flatnonzero(np.isfinite(samples)), kept)


def test_a_sender_that_stalls_and_catches_up_has_lost_nothing():
    stamps = np.arange(4000) / 1000
    stamps[1000:1400] = 1.4
    assert np.array_equal(through(stamps), np.arange(4000))
