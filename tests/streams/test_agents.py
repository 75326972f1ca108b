import asyncio
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st

import twin
from scoring.analysis import analyze
from scoring.live import LiveMonitor
from storage.events.recordings import (
    EventSetAside,
    FeaturesComputed,
    RecordingRequested,
    RecordingScored,
)
from storage.log import EventLog
from storage.projections.calibration import calibration_of_recording
from storage.projections.features import features_of
from storage.projections.scores import scores_of_recording
from storage.reading import consumer_position, iter_events
from streams import final_score, scorers
from streams.agents import LIVE_S
from streams.log_feed import CONSUMER
from tests.support.frames import PATIENT, RECORDING, agents_on, bursts, frames_of, settled
from tests.support.waiting import eventually

BURSTS = bursts()


async def logged(store, kind):
    return await store.query(lambda db: [item.event for item in iter_events(db, types=[kind])])


@cache
def offline():
    recording = twin.simulate(60, seed=3, grid="bipolar", faults=["lost-frames"]).recording
    monitor = LiveMonitor(recording.rate_hz, recording.unit, "sit-to-stand")
    return recording, analyze(recording, "sit-to-stand"), monitor.push(0, recording.read())


@given(st.data())
def test_any_chunking_duplication_reordering_and_restart_gives_the_offline_result(data):
    recording, result, windows = offline()
    cuts = data.draw(st.lists(st.integers(0, recording.samples), max_size=30))
    frames = frames_of(recording, cuts, "sit-to-stand")
    repeats = data.draw(st.lists(st.sampled_from(frames), max_size=10))
    arrivals = data.draw(st.permutations(frames + repeats))
    restart = data.draw(st.integers(0, len(arrivals)))

    async def stream(folder):
        for part in (arrivals[:restart], arrivals[restart:]):
            async with agents_on(folder) as store:
                for frame in part:
                    await store.append([frame])
        async with agents_on(folder) as store:
            await settled(store)
            return await logged(store, RecordingScored), await logged(store, FeaturesComputed)

    with TemporaryDirectory() as folder:
        scored, features = asyncio.run(stream(Path(folder)))
    assert [event.result for event in scored] == [result]
    assert [(e.index, e.rms, e.mdf_hz, e.contractions) for e in features] == [
        (w.index, w.rms, w.mdf_hz, w.contractions) for w in windows
    ]


async def test_rolling_features_come_while_the_recording_is_open(tmp_path):
    async with agents_on(tmp_path) as store:
        await store.append(frames_of(BURSTS)[:9])
        rows = await eventually(lambda: store.query(features_of, RECORDING))
        assert len(rows) == 16
        assert rows[6].rms > 10 * rows[2].rms
        assert await logged(store, RecordingScored) == []


async def test_a_recording_that_was_whole_but_unscored_at_a_crash_is_scored(tmp_path):
    with EventLog(tmp_path) as log:
        log.advance(CONSUMER, log.append(frames_of(BURSTS))[-1].position)
    async with agents_on(tmp_path) as store:
        assert (await settled(store))[1] == analyze(BURSTS, "cyclic")


async def test_a_silent_probe_is_scored_with_its_gap_and_late_frames_supersede(tmp_path):
    frames = frames_of(BURSTS)
    async with agents_on(tmp_path, close_after_s=0.2) as store:
        await store.append(frames[:5] + frames[6:-1])
        _, partial = await settled(store)
        assert any("closed before" in warning for warning in partial.warnings)
        assert partial.details.gaps == [(2.0, 2.5)]
        await store.append(frames)
        assert (await settled(store))[1] == analyze(BURSTS, "cyclic")
        assert len(await store.query(scores_of_recording, RECORDING)) == 2


async def test_a_request_that_no_probe_answers_fails_with_advice(tmp_path):
    async with agents_on(tmp_path, close_after_s=0.1) as store:
        await store.append([request("test")])
        assert "did not start" in (await settled(store))[0].failure


async def test_samples_without_a_start_frame_are_refused_with_the_cause(tmp_path):
    async with agents_on(tmp_path, close_after_s=0.1) as store:
        await store.append(frames_of(BURSTS)[1:])
        assert "start frame never came" in (await settled(store))[0].failure


async def test_a_frame_that_makes_the_agent_raise_is_set_aside_and_blocks_nobody(tmp_path):
    frames = frames_of(BURSTS)
    frames[2] = frames[2].model_copy(update={"payload": b"odd"})
    async with agents_on(tmp_path, close_after_s=0.2) as store:
        last = await store.append(frames + frames_of(BURSTS, recording_id="next"))
        assert (await settled(store, "next"))[1] == analyze(BURSTS, "cyclic")
        assert (await settled(store))[1].details.gaps
        (noted,) = await logged(store, EventSetAside)
        assert noted.event_id == f"SamplesReceived:{RECORDING}:probe:2"
        assert await store.query(consumer_position, CONSUMER) >= last[-1].position


async def test_a_fault_in_the_scorer_is_shown_without_its_text(tmp_path, monkeypatch, caplog):
    def fail(*args, **keywords):
        raise ZeroDivisionError("private figure")

    monkeypatch.setattr(final_score, "analyze", fail)
    async with agents_on(tmp_path) as store:
        await store.append(frames_of(BURSTS))
        assert (await settled(store))[0].status == "failed"
        (noted,) = await logged(store, EventSetAside)
    assert noted.error.startswith("ZeroDivisionError")
    assert "private" not in noted.error + caplog.text


async def test_a_calibration_puts_the_next_test_in_percent_of_the_maximum(tmp_path):
    effort = twin.simulate(50, "sustained", 1, grid="bipolar", duration_s=12, load=0.9).recording
    gentle = twin.simulate(50, "sustained", 1, grid="bipolar", duration_s=12, load=0.3).recording
    async with agents_on(tmp_path) as store:
        await store.append([request("calibration"), *frames_of(effort, protocol="sustained")])
        await settled(store)
        assert (await store.query(calibration_of_recording, RECORDING)).calibration
        await store.append(frames_of(gentle, protocol="sustained", recording_id="next"))
        _, result = await settled(store, "next")
    assert 10 < result.details.effort.mean_pct_mvc[0] < 60


async def test_scoring_goes_on_when_a_scoring_process_dies(tmp_path):
    before = set(multiprocessing.active_children())
    async with agents_on(tmp_path, scoring_processes=1) as store:
        await store.append(frames_of(BURSTS))
        assert (await settled(store))[1] == analyze(BURSTS, "cyclic")
        scorer, live = set(multiprocessing.active_children()) - before
        scorer.kill()
        live.kill()
        await store.append(frames_of(BURSTS, recording_id="next"))
        assert (await settled(store, "next"))[1] == analyze(BURSTS, "cyclic")


async def test_a_score_gives_way_only_to_a_crowd_of_live_recordings(tmp_path, monkeypatch):
    given = []

    class Pool(ThreadPoolExecutor):
        """A process at idle priority would starve beside the other tests."""

        def submit(self, function, *work):
            if function is not scorers._load_scoring:
                given.append(function is scorers.when_idle)
            return super().submit(*(work or [function]))

    monkeypatch.setattr(scorers, "helper_pool", lambda *_: Pool(1))
    now = 0.0
    async with agents_on(tmp_path, scoring_processes=1, clock=lambda: now) as store:
        for name, others in (("few", scorers.CROWD - 1), ("crowd", scorers.CROWD), ("quiet", 0)):
            now += LIVE_S + 1
            starts = [frames_of(BURSTS, recording_id=f"{name}{n}")[0] for n in range(others)]
            await store.append([*starts, *frames_of(BURSTS, recording_id=name)])
            assert (await settled(store, name))[1] == analyze(BURSTS, "cyclic")
    assert given == [False, True, False]


async def test_the_live_windows_are_the_same_when_their_process_dies_in_mid_recording(tmp_path):
    frames, before = frames_of(BURSTS), set(multiprocessing.active_children())
    async with agents_on(tmp_path, scoring_processes=1) as store:
        await store.append(frames[:9])
        await eventually(lambda: store.query(features_of, RECORDING))
        for helper in set(multiprocessing.active_children()) - before:
            helper.kill()
        await store.append(frames)
        await settled(store)
        features = await logged(store, FeaturesComputed)
    windows = LiveMonitor(BURSTS.rate_hz, BURSTS.unit, "cyclic").push(0, BURSTS.read())
    assert [(e.index, e.rms, e.contractions) for e in features] == [
        (w.index, w.rms, w.contractions) for w in windows
    ]


async def test_a_fault_in_the_live_features_leaves_the_score_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(LiveMonitor, "push", None)
    async with agents_on(tmp_path) as store:
        await store.append(frames_of(BURSTS, cuts=range(0, BURSTS.samples, 100)))
        assert (await settled(store))[1] == analyze(BURSTS, "cyclic")
        (noted,) = await logged(store, EventSetAside)
    assert (noted.agent, noted.recording_id) == ("features", RECORDING)


def request(purpose):
    return RecordingRequested(
        patient_id=PATIENT,
        recording_id=RECORDING,
        probe_ids=("probe",),
        muscles=("biceps",),
        protocol="sustained",
        purpose=purpose,
    )


async def test_a_frame_that_cannot_be_decoded_is_set_aside_and_leaves_a_gap(tmp_path):
    frames = frames_of(BURSTS)
    frames[2] = frames[2].model_copy(update={"rows": "two"})
    with EventLog(tmp_path) as log, pytest.warns(UserWarning, match="serializer"):
        log.append(frames)
    async with agents_on(tmp_path, close_after_s=0.2) as store:
        assert (await settled(store))[1].details.gaps == [(0.5, 1.0)]
        (noted,) = await logged(store, EventSetAside)
        assert noted.event_id == f"SamplesReceived:{RECORDING}:probe:2"
