"""What an operator does to a server, and what the machine does to it."""

import asyncio
import json
import sys

import aiohttp
import psutil
import pytest

import twin
from mobile_api.enrolment import enrol_patient
from scoring.analysis import analyze
from storage.events.recordings import RecordingScored
from storage.log import EventLog
from storage.projections.scores import get_result, scores_of_recording
from tests.support.frames import RECORDING, frames_of
from tests.support.processes import Server
from tests.support.system import new_patient, probe_for, result_over_http, signed_in, whole_system
from tests.support.waiting import eventually
from tests.support.ward import admit, assert_nothing_lost_or_doubled, connected, look


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit a running process")
async def test_a_full_disk_stops_acknowledgements_until_there_is_room(tmp_path, cli):
    (bed,) = beds = admit(tmp_path / "data", 1)
    with Server(tmp_path, "--mqtt-port", 0) as server:
        await server.start()
        process = psutil.Process(server.process.pid)
        room = process.rlimit(psutil.RLIMIT_FSIZE)
        async with connected(beds, server.mqtt_url), aiohttp.ClientSession(server.url) as http:

            async def unready():
                async with http.get("/readyz") as response:
                    return response.status == 503

            mended = asyncio.Event()
            sending = asyncio.create_task(bed.exercise_until(mended))
            await eventually(lambda: len(bed.acknowledged) > 8)
            process.rlimit(psutil.RLIMIT_FSIZE, (16_384, room[1]))  # no file may be written past
            await eventually(unready)
            backlog = bed.probe.backlog
            await eventually(lambda: bed.probe.backlog > backlog + 4)
            acknowledged, backlog = len(bed.acknowledged), bed.probe.backlog
            await eventually(lambda: bed.probe.backlog > backlog + 8)
            assert len(bed.acknowledged) == acknowledged
            process.rlimit(psutil.RLIMIT_FSIZE, room)
            mended.set()
            await sending
            await assert_nothing_lost_or_doubled(server.data, beds)
            assert not await unready()

        refused = cli("rebuild", "--data", server.data)
        assert refused.code == 2
        assert f"in use by another Myoclock (process {server.process.pid})" in refused.err
        assert await server.stop() == 0
    assert {json.loads(line)["level"] for line in server.log.splitlines()} >= {"warning"}
    assert bed.enrolment.secret not in server.log


async def test_a_second_server_on_the_same_data_is_refused(tmp_path):
    async with whole_system(tmp_path):
        with pytest.raises(ValueError, match="in use by another Myoclock"):
            await whole_system(tmp_path).__aenter__()


async def test_a_grid_is_scored_against_the_age_of_its_patient(tmp_path):
    recording = twin.simulate(40, seed=1).recording
    async with whole_system(tmp_path) as system:
        patient_id = await new_patient(system)
        async with await probe_for(system, patient_id) as probe:
            recording_id = await probe.send(recording, "sit-to-stand")
        async with signed_in(system, patient_id) as http:
            result = await result_over_http(http, patient_id, recording_id)
    assert result["scores"]["mfa"]["verdict"] == "younger"
    assert result["scores"]["mfa"]["years"] == analyze(recording, "sit-to-stand").scores.mfa.years


def test_rescoring_keeps_the_old_score_and_is_idle_the_second_time(tmp_path, cli):
    recording = twin.simulate(60, seed=1, grid="bipolar").recording
    old = analyze(recording, "sit-to-stand", models=[])
    with EventLog(tmp_path) as log:
        patient_id = enrol_patient(log, "Simulated patient", None)
        frames = frames_of(recording, protocol="sit-to-stand", patient_id=patient_id)
        ids = {"patient_id": patient_id, "recording_id": RECORDING}
        log.append([*frames, RecordingScored(**ids, result=old, frames=len(frames))])
    assert "1 of 1 recordings" in cli("rebuild", "--data", tmp_path, "--rescore").out
    assert "0 of 1 recordings" in cli("rebuild", "--data", tmp_path, "--rescore").out
    new, kept = look(tmp_path, scores_of_recording, RECORDING)
    assert kept.mfa_model is None
    assert new.mfa_model is not None
    assert look(tmp_path, get_result, RECORDING) == analyze(recording, "sit-to-stand")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--role", "worker"], "--role needs --kafka"),
        (["--role", "boss", "--kafka", "kafka://127.0.0.1:1"], "role"),
        (["--port", "70000"], "port"),
        (["--public-url", "example.org/app"], "--public-url"),
    ],
)
def test_a_wrong_setting_is_named(cli, tmp_path, flags, cause):
    refused = cli("serve", "--data", tmp_path / "data", *flags)
    assert refused.code == 2
    assert cause in refused.err
    assert not (tmp_path / "data").exists()
