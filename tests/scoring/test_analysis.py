"""Properties of the whole result."""

import json
import tracemalloc
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import twin
from scoring.analysis import analyze
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.protocols import PROTOCOLS
from scoring.recording import Recording
from scoring.result import Result, Scores
from storage.spool import SampleSpool
from tests.support.bursts import burst_recording, bursts, times_of

people = st.tuples(st.integers(20, 90), st.integers(0, 10_000))


@cache
def rising(age, seed):
    return twin.simulate(age, "sit-to-stand", seed).recording


@settings(max_examples=3)
@given(people)
def test_a_longer_hold_scores_more_fatigue(person):
    age, seed = person
    short, long = (
        analyze(twin.simulate(age, "sustained", seed, **options).recording, "sustained")
        for options in ({"grid": "bipolar", "duration_s": 20}, {"grid": "bipolar"})
    )
    assert long.scores.fatigue.score > short.scores.fatigue.score


@settings(max_examples=4)
@given(people, st.floats(0.25, 40))
def test_gain_changes_amplitudes_only(person, gain):
    recording = rising(*person)
    plain, scaled = (
        analyze(each, "sit-to-stand", models=[])
        for each in (recording, replace(recording, emg=gain * recording.read()))
    )
    assert (scaled.contractions, scaled.withheld) == (plain.contractions, plain.withheld)
    powers = {"mci_uv": 1, "arv": 1, "rms": 1, "iemg": 1, "maximum": 1, "waveform_length": 1}
    powers |= {"energy": 2, "mean_power": 2}
    before, after = (r.scores.model_dump() | (r.details.features or {}) for r in (plain, scaled))
    wanted = {name: value * gain ** powers.get(name, 0) for name, value in before.items()}
    assert after == pytest.approx(wanted, rel=2e-3)


@settings(max_examples=5)
@given(people, st.integers(0, 30))
def test_one_dead_electrode_barely_moves_a_score(person, channel):
    recording = rising(*person)
    emg = recording.read().copy()
    emg[channel] = 0
    whole, maimed = (analyze(r, "sit-to-stand") for r in (recording, replace(recording, emg=emg)))
    assert maimed.channels[channel].quality == "flat"
    for name, share in (("mci_uv", 0.03), ("mcd_s", 0.02), ("cca_mean", 0.02), ("cca_sd", 0.1)):
        assert getattr(maimed.scores, name) == pytest.approx(getattr(whole.scores, name), rel=share)
    if whole.scores.mfa:
        assert maimed.scores.mfa.years == pytest.approx(whole.scores.mfa.years, abs=2)


@st.composite
def odd_recordings(draw):
    grid = draw(st.sampled_from([None, None, Grid.parse("1x1"), Grid.parse("5x3")]))
    channels = grid.channels if grid else draw(st.integers(1, 3))
    rate_hz = draw(st.sampled_from([1000, 2048, 1259.259, 500, 250, 113, 59, 20, 0.5, 50_000]))
    samples = draw(st.sampled_from([9000, 8193, 3000, 1100, 300, 60, 1, 0]))
    period_s = draw(st.sampled_from([2, 1, 0.3, 30]))
    spans = [(period_s * (turn + 0.3), period_s * (turn + 0.9)) for turn in range(9)]
    noise = draw(st.sampled_from([4, 0, 200]))
    emg = bursts(spans, 9, noise=noise, channels=channels)[:, :samples]
    emg = draw(st.sampled_from([np.copy, np.abs, np.sign, np.round, np.zeros_like]))(emg)
    emg *= draw(st.sampled_from([1, 1e-9, 1e11, 1e-200, 1e200]))
    place = st.integers(0, samples)
    for start, length, value in draw(st.lists(st.tuples(place, place, st.floats()), max_size=3)):
        emg[: draw(st.integers(1, channels)), start : start + length] = value
    side = draw(st.sampled_from([None, emg[:1], np.full((1, samples), np.nan)]))
    return Recording(
        emg, rate_hz, grid=grid, muscles=("rectus-femoris",), acceleration=side, force=side
    )


@settings(max_examples=150)
@given(odd_recordings(), st.sampled_from(PROTOCOLS))
def test_any_input_gives_each_score_or_its_reason(recording, protocol):
    result = analyze(recording, protocol, age_years=50)
    text = result.model_dump_json()
    assert Result.model_validate_json(text) == result
    assert sorted([*json.loads(text)["scores"], *result.withheld]) == sorted(Scores.model_fields)
    assert all(reason.endswith(".") for reason in result.withheld.values())
    assert np.all(np.diff([0, *times_of(result).ravel(), recording.duration_s + 1e-3]) >= 0)


def test_samples_in_a_spool_give_the_same_result_as_in_memory():
    recording, spool = rising(60, 1), SampleSpool(32)
    spool.append(recording.read())
    assert analyze(replace(recording, emg=spool), "sit-to-stand") == analyze(
        recording, "sit-to-stand"
    )


def test_the_edges_of_blocks_leave_no_trace():
    emg = bursts([(6, 7.5), (10, 11.5)], 20)
    early, late = (analyze(Recording(emg[:, cut:], 1000), "cyclic") for cut in (0, 2500))
    assert times_of(early) - 2.5 == pytest.approx(times_of(late))
    assert early.scores == late.scores


class Loop:
    """Seven seconds, over and over, that remembers how much was read."""

    def __init__(self, minutes):
        self.shape = 16, minutes * 60_000
        self.samples_read = 0
        self._loop = bursts([(2, 5)], 7, channels=16)

    def read(self, start, stop):
        self.samples_read += stop - start
        return self._loop[:, np.arange(start, stop) % 7000]


def test_a_long_recording_is_read_a_few_times_in_little_memory(monkeypatch):
    monkeypatch.setattr("scoring.cleaning.CACHE_BYTES", 0)
    source, shares = Loop(minutes=7), []
    tracemalloc.start()
    try:
        result = analyze(Recording(source, 1000), "cyclic", progress=shares.append)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert len(result.contractions) == 60
    assert peak_bytes < 8 * np.prod(source.shape) / 2
    assert source.samples_read < 9 * source.shape[1]
    assert np.all((np.diff([0, *shares]) > -1e-9) & (np.diff([0, *shares]) < 0.25))
    assert shares[-1] == pytest.approx(1)
    assert len(result.details.envelope.values) <= 600


def test_mci_of_a_sine_is_its_rectified_mean():
    times_s = np.arange(6000) / 1000
    emg = 100 * np.sin(2 * np.pi * 83 * times_s) * (np.abs(times_s - 3) < 1) + bursts(
        [], 6, noise=1
    )
    assert analyze(Recording(emg, 1000), "cyclic").scores.mci_uv == pytest.approx(
        200 / np.pi, rel=0.02
    )


def test_each_channel_has_its_own_duration():
    emg = np.vstack([bursts([(2, 4)], 6), bursts([(2.3, 3.7)], 6, seed=3)])
    maps = analyze(Recording(emg, 1000), "cyclic").details.maps
    assert maps.mcd_s == pytest.approx([2, 1.4], abs=0.1)


def test_a_withheld_score_is_absent_from_the_json():
    found = json.loads(analyze(burst_recording(), "Cyclic").model_dump_json())
    assert set(found["scores"]) == {"mci_uv", "mcd_s"}


def test_a_path_in_place_of_a_recording_is_explained():
    with pytest.raises(InputError, match=r"is a str, but must be a Recording.*read_recording"):
        analyze("test.edf", "cyclic")
