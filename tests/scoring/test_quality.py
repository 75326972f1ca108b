from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import twin
from scoring.analysis import analyze
from scoring.envelope import linear_envelope
from scoring.recording import Recording
from tests.support.bursts import THREE, burst_recording, bursts, times_of

TIMES_S = np.arange(14_000) / 1000
FAULTS = {
    "missing": lambda emg: np.full_like(emg, np.nan),
    "flat": lambda emg: np.full_like(emg, 512),
    "noise": lambda emg: np.random.default_rng(5).normal(0, 300, emg.shape),
    "clipped": lambda emg: emg.clip(-90, 90),
    "mains": lambda emg: emg + 200 * np.sin(2 * np.pi * 60 * TIMES_S),
    "rectified": np.abs,
}


def scored(emg, protocol="cyclic"):
    return analyze(Recording(emg, 1000), protocol)


@cache
def grid_twin(*faults):
    recording = twin.simulate(50, "sit-to-stand", 1, faults=faults).recording
    return analyze(recording, "sit-to-stand", models=[])


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_channel_is_named_and_spoils_no_other(fault):
    good = bursts()
    result = scored(np.vstack([good, FAULTS[fault](bursts(seed=7))]))
    assert [channel.quality for channel in result.channels] == ["good", fault]
    assert result.channels[1].advice.startswith("Channel 2 ")
    assert result.channels[1].advice in result.warnings
    assert result.scores.mci_uv == pytest.approx(scored(good).scores.mci_uv, rel=0.02)


@pytest.mark.parametrize("fault", ["missing", "flat", "noise"])
def test_a_lone_channel_without_signal_gets_no_score(fault):
    result = scored(FAULTS[fault](bursts()))
    assert (result.contractions, result.scores.model_dump()) == ([], {})
    assert result.channels[0].advice in result.withheld["mcd_s"]


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (FAULTS["clipped"], "clipped"),
        (np.abs, "rectified"),
        (lambda emg: linear_envelope(emg, 1000), "rectified"),
    ],
)
def test_a_clipped_or_rectified_channel_still_shows_the_timing(spoil, fault):
    result = scored(spoil(bursts()))
    assert result.channels[0].quality == fault
    assert result.scores.model_dump() == {"mcd_s": pytest.approx(1.5, abs=0.12)}


@pytest.mark.parametrize("hz", [50, 60])
def test_hum_is_detected_and_removed(hz):
    result = scored(bursts() + 500 * np.sin(2 * np.pi * (hz + 0.05) * TIMES_S))
    assert (result.channels[0].quality, result.details.mains_hz) == ("mains", hz)
    assert times_of(result) == pytest.approx(np.array(THREE), abs=0.06)
    assert result.scores.mci_uv == pytest.approx(scored(bursts()).scores.mci_uv, rel=0.03)


def test_an_offset_and_a_drift_change_nothing():
    result = scored(bursts() + 1e5 + 3000 * np.sin(TIMES_S / 2))
    assert result.channels[0].quality == "good"
    assert result.scores.mci_uv == pytest.approx(scored(bursts()).scores.mci_uv, rel=0.01)


def test_low_snr_withholds_scores_but_reports_contractions():
    result = analyze(burst_recording(noise=40), "cyclic")
    assert len(result.contractions) == 3
    assert result.scores.model_dump() == {}
    assert "dB above the noise" in result.withheld["mci_uv"]


def test_snr_is_that_of_the_sizes():
    in_band = 4 * np.sqrt(0.83)
    assert analyze(burst_recording(), "cyclic").details.snr_db == pytest.approx(
        20 * np.log10(100 / in_band), abs=1
    )


@pytest.mark.parametrize("filler", [np.nan, np.inf, 0], ids=["lost", "infinite", "frozen"])
def test_a_gap_spoils_only_its_own_neighbourhood(filler):
    emg, whole = bursts() + 2000, scored(bursts())
    emg[:, 6600:6900] = filler
    result = scored(emg)
    assert times_of(result) == pytest.approx(times_of(whole), abs=0.011)
    assert result.scores.mci_uv == pytest.approx(whole.scores.mci_uv, rel=0.03)
    assert result.details.gaps == [pytest.approx((6.6, 6.9), abs=0.02)]
    assert any(warning.startswith("Gaps: 0.3 s") for warning in result.warnings)


def test_a_contraction_whose_onset_is_lost_is_not_timed():
    emg = bursts()
    emg[:, 5000:7000] = np.nan
    result = scored(emg)
    assert len(result.contractions) == 3
    assert result.scores.mcd_s == pytest.approx(1.5, abs=0.1)


def test_a_long_gap_does_not_make_two_contractions_of_one():
    emg = bursts([(1, 4), (6, 9), (10, 13)])
    emg[:, 6800:8200] = np.nan
    assert len(scored(emg).contractions) == 3


def test_a_rest_of_digital_silence_is_not_a_gap():
    result = analyze(burst_recording(noise=0), "cyclic")
    assert result.details.gaps is None
    assert result.scores.mcd_s == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize("sample", [1000, 6700])
def test_a_jolt_is_left_out(sample):
    emg, whole = bursts(), scored(bursts())
    emg[0, sample] = 1e5
    result = scored(emg)
    assert times_of(result) == pytest.approx(times_of(whole), abs=0.011)
    assert result.scores.mci_uv == pytest.approx(whole.scores.mci_uv, rel=0.03)
    assert any("jolt" in warning for warning in result.warnings)


def test_shaking_cables_withhold_the_intensity_but_not_the_timing():
    result = scored(bursts() + 300 * np.sin(2 * np.pi * 6 * TIMES_S))
    assert "shook" in result.withheld["mci_uv"]
    assert result.scores.mcd_s == pytest.approx(1.5, abs=0.1)


def test_a_healthy_grid_has_only_its_reference_to_report():
    assert [channel.quality for channel in grid_twin().channels] == ["good"] * 31 + ["reference"]
    assert grid_twin().warnings == []


@pytest.mark.parametrize("seed", range(3))
def test_a_grid_at_rest_has_no_loose_electrode(seed):
    recording = twin.simulate(30 + 25 * seed, "sit-to-stand", seed, repetitions=1).recording
    rest = replace(recording, emg=recording.read(0, 1900), acceleration=None, force=None)
    assert "loose" not in {channel.quality for channel in analyze(rest, "sit-to-stand").channels}


def test_a_loose_electrode_is_named_and_replaced():
    result = grid_twin("loose:12")
    assert result.warnings == ["Electrode 12 is loose. Clean the skin and press it back on."]
    assert result.details.maps.mci[11] is None
    assert result.scores.mci_uv == pytest.approx(grid_twin().scores.mci_uv, rel=0.03)


def test_hum_leaves_a_grids_fine_differences_intact():
    humming, clean = grid_twin("mains").scores, grid_twin().scores
    assert humming.model_dump() == pytest.approx(clean.model_dump(), rel=0.03)


def test_a_grid_with_many_dead_electrodes_gets_no_amplitude():
    recording = twin.simulate(50, "sit-to-stand", 1).recording
    emg = recording.read().copy()
    emg[:12] = 0
    result = analyze(replace(recording, emg=emg), "sit-to-stand")
    assert "12 of the grid's 31 electrodes" in result.withheld["mci_uv"]
    assert result.warnings[0].endswith("The same goes for 11 more.")


@pytest.mark.parametrize(("rate_hz", "withheld"), [(250, True), (500, False)])
def test_a_low_rate_is_warned_of(rate_hz, withheld):
    result = analyze(burst_recording([(1, 13)], rate_hz=rate_hz), "sustained")
    assert ("fatigue" in result.withheld) == withheld
    assert (result.channels[0].mdf_hz is None) == withheld
    assert any(f"At {rate_hz} Hz" in warning for warning in result.warnings)


def test_counts_withhold_only_what_needs_microvolts():
    emg = bursts([(1, 13)])
    counts = analyze(Recording(emg, 1000, unit="counts"), "sustained")
    assert "counts" in counts.withheld["mci_uv"]
    assert counts.scores == scored(emg, "sustained").scores.model_copy(update={"mci_uv": None})
