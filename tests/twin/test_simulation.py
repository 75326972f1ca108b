import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.errors import InputError
from scoring.examination import examine
from scoring.protocols import PROTOCOLS
from scoring.spectrum import welch
from scoring.velocity import conduction_velocity
from twin import Overrides, Trial, cohort_trials, map_cohort, simulate, stream
from twin.muscles import MUSCLES
from twin.studies.ageing import measure

SHORT = {"repetitions": 1, "grid": "bipolar"}


@pytest.fixture(scope="module")
def rising():
    return simulate(60, "sit-to-stand", 2)


@pytest.fixture(scope="module")
def usual():
    return simulate(50, seed=1, **SHORT).recording


def test_the_usual_sit_to_stand_is_that_of_the_thesis(rising):
    recording = rising.recording
    assert (recording.grid.name, recording.rate_hz, recording.muscle) == (
        "8x4",
        1000,
        "rectus-femoris",
    )
    assert [each.kind for each in rising.truth.contractions] == ["rise", "sit-down"] * 3
    assert not recording.read()[31].any()
    assert np.linalg.norm(recording.acceleration[:, :1000].mean(axis=1)) == pytest.approx(
        9.81, abs=0.02
    )


def test_the_scorer_finds_the_true_onsets_and_velocity_in_the_signal(rising):
    examination = examine(rising.recording, "sit-to-stand")
    onsets = [burst.start / 1000 for burst in examination.contractions]
    assert onsets == pytest.approx([rise.start_s for rise in rising.truth.rises], abs=0.06)
    true = rising.truth.conduction_velocity_m_s
    assert conduction_velocity(examination).m_s == pytest.approx(true, rel=0.1)


def test_the_signal_is_made_of_the_true_spikes():
    twin = simulate(80, "sustained", 4, grid="1x1", load=0.05, duration_s=20, muscle="tibialis")
    signal, activity = twin.recording.read()[0], twin.truth.activity["tibialis"]

    def loudest_average(shift_s):
        at = ((activity.spike_times_s + shift_s) * 2048).astype(int)
        trains = (at[(activity.spike_units == u) & (at < signal.size - 60)] for u in range(60))
        return max(
            np.ptp(signal[t[:, None] + np.arange(60)].mean(axis=0)) for t in trains if t.size > 100
        )

    assert loudest_average(0) > 3 * loudest_average(0.53)


def test_streamed_chunks_join_to_the_whole_recording():
    options = {"rate_hz": 1259.259, "faults": ["mains", "lost-frames"], **SHORT}
    whole, chunks = simulate(40, seed=1, **options), list(stream(40, seed=1, **options))
    joined = np.hstack([chunk.recording.read() for chunk in chunks])
    np.testing.assert_array_equal(joined, whole.recording.read())
    ends = np.cumsum([chunk.recording.samples for chunk in chunks])
    assert [chunk.first_sample for chunk in chunks] == [0, *ends[:-1]]


def test_a_stream_holds_no_more_memory_as_it_goes_on():
    chunks, held = stream(70, "sustained", 1, grid="4x4", load=0.1, duration_s=600), []
    tracemalloc.start()
    for _, _ in zip(range(60), chunks, strict=False):
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] - held[10] < 500_000  # the 25 s between hold 6.5 MB of samples


def test_the_electrodes_and_rate_do_not_change_what_the_muscle_does():
    one, other = (
        simulate(50, seed=1, repetitions=1, grid=g, rate_hz=r)
        for g, r in (("2x2", 4000), ("bipolar", 250))
    )
    spikes = [twin.truth.activity["rectus-femoris"].spike_times_s for twin in (one, other)]
    np.testing.assert_array_equal(*spikes)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"visit": 1},
        {"overrides": Overrides(shift_mm=(0, 10))},
        {"overrides": Overrides(tissue="resistive-skin")},
        {"overrides": Overrides(extra_fat_mm=5)},
        {"overrides": Overrides(noise_gain=3)},
    ],
)
def test_each_choice_reaches_the_signal(usual, change):
    changed = simulate(50, **{"seed": 1, **SHORT, **change}).recording
    assert np.abs(usual.read(0, 4000) - changed.read(0, 4000)).mean() > 1


def test_a_hold_ends_in_failure_later_for_the_old_with_a_falling_spectrum():
    young, old = (simulate(age, "sustained", 2, grid="bipolar", load=0.6) for age in (23, 73))
    assert old.truth.endurance_s > 1.1 * young.truth.endurance_s
    assert young.recording.duration_s == young.truth.endurance_s + 5
    assert young.recording.force[0, 2048 * 5 : -2048 * 5].mean() == pytest.approx(60, rel=0.02)
    early, late = (
        young.recording.read(2048 * 3, 2048 * 9),
        young.recording.read()[:, -2048 * 9 : -2048 * 3],
    )
    assert welch(late, 2048).median_hz() < 0.92 * welch(early, 2048).median_hz()
    assert late.std() > early.std()


def test_in_walking_shin_and_calf_take_turns():
    walk = simulate(40, "walking", 1, repetitions=8).recording
    assert walk.muscles == ("tibialis", "gastrocnemius")
    envelopes = np.abs(walk.read(2000, 10_000)).reshape(2, -1, 100).mean(axis=2)
    assert np.corrcoef(envelopes)[0, 1] < -0.3


def test_scripts_replace_the_exercise():
    calibration = simulate(60, seed=1, script="calibration", grid="bipolar").recording
    rest = simulate(60, seed=1, script="rest", grid="bipolar", faults=["movement"])
    assert calibration.read(9000, 12_000).std() > 10 * calibration.read(0, 7000).std()
    assert (rest.truth.contractions, rest.recording.duration_s) == ((), 10)


@settings(max_examples=12)
@given(
    age=st.floats(18, 100),
    protocol=st.sampled_from(PROTOCOLS),
    muscle=st.sampled_from(list(MUSCLES)),
    grid=st.sampled_from(["bipolar", "1x1", "3x2@25"]),
    rate_hz=st.floats(250, 4000),
    seed=st.integers(0, 2**70),
    extra_years=st.sampled_from([-40, 0, 40]),
)
def test_any_allowed_trial_gives_a_finite_recording_of_the_length_asked(
    age, protocol, muscle, grid, rate_hz, seed, extra_years
):
    script = {"script": "calibration"} if protocol == "sit-to-stand" else {}
    twin = simulate(
        age,
        protocol,
        seed,
        muscle=muscle,
        grid=grid,
        rate_hz=rate_hz,
        duration_s=9.2,
        extra_years=extra_years,
        **script,
    )
    assert twin.recording.samples == round(9.2 * rate_hz)
    assert np.isfinite(twin.recording.read()).all()
    assert 2 < twin.truth.conduction_velocity_m_s < 6.5


def test_a_cohort_is_the_same_on_one_core_or_two():
    trials, seen = cohort_trials(3, (30, 60), **SHORT), []
    parallel = map_cohort(measure, trials, workers=2, progress=lambda *done: seen.append(done))
    assert parallel == map_cohort(measure, trials, workers=1)
    assert seen == [(1, 3), (2, 3), (3, 3)]
    assert sorted(trial.age_years // 10 for trial in trials) == [3, 4, 5]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"age_years": float("nan")}, "age_years is nan"),
        ({"age_years": "old"}, "must be a number"),
        ({"seed": -1}, "seed is -1"),
        ({"protocol": "jumping"}, "protocol is 'jumping'"),
        ({"muscle": "deltoid"}, "muscle is 'deltoid'"),
        ({"muscle": "biceps,tibialis"}, "one muscle"),
        ({"rate_hz": 100}, "from 250 to 4000"),
        ({"grid": "8x4@50"}, "span"),
        ({"load": 0.5}, "body's weight"),
        ({"protocol": "sustained", "repetitions": 2}, "no repetitions"),
        ({"faults": ["dead:33"]}, "from 1 to 32"),
        ({"faults": ["dead:x"]}, "dead:12"),
        ({"scenarios": ["bed-rest"]}, "bed-rest:2"),
        ({"duration_s": 3}, "too short"),
        ({"protocol": "sustained", "duration_s": 3600}, "Use stream"),
    ],
)
def test_a_mistake_is_named(options, message):
    with pytest.raises(InputError, match=message):
        simulate(**{"age_years": 50, **options})


def test_a_trial_takes_one_fault_or_scenario_without_a_list():
    assert Trial(50, faults="mains", scenarios="training:2") == Trial(
        50, faults=["mains"], scenarios=["training:2"]
    )
