from dataclasses import replace

import numpy as np
import pytest

import twin
from scoring.analysis import analyze
from scoring.examination import examine
from scoring.recording import Recording
from tests.support.bursts import THREE, at_20_db, burst_recording, bursts, times_of

SIX = [(2 + 4 * turn, 3.5 + 4 * turn) for turn in range(6)]


@pytest.mark.parametrize("rate_hz", [250, 1000, 1259.259, 4000])
def test_bursts_are_found_at_any_rate(rate_hz):
    result = analyze(burst_recording(rate_hz=rate_hz), "cyclic")
    assert times_of(result) == pytest.approx(np.array(THREE), abs=0.06)
    assert result.scores.mcd_s == pytest.approx(1.5, abs=0.1)


@pytest.mark.parametrize("grid", ["bipolar", "8x4"])
def test_onsets_at_20_db_are_within_50_ms_of_the_twins(grid):
    errors_s = []
    for seed, age in enumerate((25, 40, 55, 70, 85)):
        simulation = twin.simulate(age, "sit-to-stand", seed, grid=grid)
        examination = examine(at_20_db(simulation.recording), "sit-to-stand")
        assert examination.snr_db < 21
        found = zip(examination.contractions, simulation.truth.rises, strict=True)
        errors_s += [abs(burst.start / 1000 - rise.start_s) for burst, rise in found]
    assert np.median(errors_s) <= 0.05


def test_a_twitch_is_not_a_contraction():
    recording = burst_recording([*THREE, (4.5, 4.6)])
    assert times_of(analyze(recording, "cyclic")) == pytest.approx(np.array(THREE), abs=0.06)


def test_a_contraction_with_two_peaks_is_one():
    spans = [(2, 2.8), (2.8, 3.2), (3.2, 4)]
    result = analyze(burst_recording(spans, 6, sizes=[100, 40, 100]), "sit-to-stand")
    assert times_of(result) == pytest.approx(np.array([(2, 4)]), abs=0.06)


def test_repetitions_without_rest_between_are_counted():
    spans = [(second, second + 1) for second in range(13)]
    result = analyze(burst_recording(spans, 13, sizes=[25, 100] * 6 + [25]), "cyclic")
    assert len(result.contractions) == 6


def test_contractions_cut_by_the_ends_are_reported_but_not_timed():
    result = analyze(Recording(bursts()[:, 3000:10_600], 1000), "cyclic")
    assert times_of(result) == pytest.approx(np.array([(0, 0.5), (3, 4.5), (7, 7.6)]), abs=0.06)
    assert result.scores.mcd_s == pytest.approx(1.5, abs=0.1)
    assert any("2 of 3 contractions are cut short" in warning for warning in result.warnings)


def test_a_hold_without_rest_is_scored_with_an_unknown_snr():
    result = analyze(burst_recording([(0, 14)]), "sustained")
    assert times_of(result).tolist() == [[0, 14]]
    assert result.details.snr_db is None
    assert result.scores.mci_uv > 80
    assert "from its start to its end" in result.withheld["mcd_s"]


def test_a_steady_signal_is_no_repetition():
    assert "one level" in analyze(burst_recording([(0, 14)]), "sit-to-stand").withheld["mci_uv"]


@pytest.fixture(scope="module", params=range(6))
def simulation(request):
    return twin.simulate(25 + 12 * request.param, "sit-to-stand", request.param, grid="bipolar")


@pytest.mark.parametrize("accelerometer", [True, False])
def test_a_twins_sit_downs_are_left_out(simulation, accelerometer):
    recording = simulation.recording
    recording = recording if accelerometer else replace(recording, acceleration=None)
    wanted = [(rise.start_s, rise.end_s) for rise in simulation.truth.rises]
    result = analyze(recording, "sit-to-stand", models=[])
    assert times_of(result) == pytest.approx(np.array(wanted), abs=0.3)
    assert (result.details.trunk_peak_m_s2 is not None) == accelerometer


def lift(directions):
    """Vertical acceleration with a peak of 1.2 m/s², up or down in each of six bursts."""
    vertical = np.zeros(26_000)
    for (start_s, _), direction in zip(SIX, directions, strict=True):
        start = round(1000 * start_s)
        vertical[start : start + 1500] = 1.2 * direction * np.sin(np.linspace(0, 2 * np.pi, 1500))
    return vertical


@pytest.mark.parametrize(
    "mount",
    [lambda up: up[None], lambda up: np.outer([0.6, -0.8, 0], up + 9.81)],
    ids=["one axis", "tilted, with gravity"],
)
def test_the_accelerometer_outweighs_the_effort_and_the_order(mount):
    emg = bursts(SIX, 26, sizes=[120, 70] * 3)
    result = analyze(Recording(emg, 1000, acceleration=mount(lift([-1, 1] * 3))), "sit-to-stand")
    assert times_of(result) == pytest.approx(np.array(SIX[1::2]), abs=0.06)
    assert result.details.trunk_peak_m_s2 == pytest.approx(1.2, rel=0.05)


def test_three_like_bursts_are_three_rises():
    result = analyze(burst_recording(), "sit-to-stand")
    assert len(result.contractions) == 3
    assert any("every contraction counts as a rise" in warning for warning in result.warnings)


@pytest.mark.parametrize("rest_s", [1, 0])
def test_a_long_hold_that_grows_fourfold_is_one_contraction(rest_s):
    emg = bursts([(0, 400)], 400, noise=0) * np.linspace(1, 4, 400_000)
    rest = bursts([], 1)[:, : 1000 * rest_s]
    examination = examine(Recording(np.hstack([rest, emg, rest]), 1000), "sustained")
    (hold,) = examination.contractions
    assert hold.samples == pytest.approx(400_000, abs=200)
    assert (examination.snr_db is None) == (rest_s == 0)
