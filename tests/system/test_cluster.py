"""The roles on Kafka."""

import asyncio
import json
from contextlib import ExitStack

import aiohttp
import pytest

from scoring.analysis import analyze
from storage.events.base import new_id
from storage.events.recordings import FeaturesComputed, RecordingRequested
from storage.projections.features import features_of
from storage.projections.probes import probes_of
from storage.projections.scores import get_result
from streams.kafka import publisher
from streams.kafka.messages import unpack
from tests.support.frames import bursts, frames_of, settled
from tests.support.kafka import Kafka
from tests.support.mosquitto import Mosquitto
from tests.support.processes import Server
from tests.support.system import new_patient, probe_for, whole_system
from tests.support.waiting import eventually
from tests.support.ward import admit, assert_nothing_lost_or_doubled, connected, events_of, look


@pytest.fixture
def kafka(missing):
    with Kafka(missing) as broker:
        yield broker


def partitions_of(worker):
    entries = [
        json.loads(line)["message"] for line in worker.log.splitlines() if "has part" in line
    ]
    return json.loads(entries[-1].rpartition("partitions ")[2]) if entries else []


async def open_recordings(worker):
    async with aiohttp.ClientSession() as http, http.get(f"{worker.url}/metrics") as response:
        lines = (await response.text()).splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith("myoclock_open_rec"))


async def test_a_worker_killed_in_mid_recording_is_taken_over(kafka, tmp_path, program):
    beds = admit(tmp_path / "api/data", 4)
    mosquitto = Mosquitto(program("mosquitto"), tmp_path / "mosquitto")
    for bed in beds:
        mosquitto.allow(bed.enrolment.probe_id, bed.enrolment.secret)
    settings = kafka.settings | {"mqtt": mosquitto.gateway_url, "scoring_processes": 1}
    with ExitStack() as exits:
        exits.enter_context(mosquitto)
        api, *others = (
            exits.enter_context(Server(tmp_path / name, "--role", role, **settings))
            for name, role in zip(
                ["api", "w1", "w2", "g1", "g2"],
                ["api", "worker", "worker", "gateway", "gateway"],
                strict=True,
            )
        )
        workers = others[:2]
        await asyncio.gather(api.start(), *(server.start() for server in others))
        await eventually(lambda: [len(partitions_of(worker)) for worker in workers] == [2, 2])
        async with connected(beds, mosquitto.url, tmp_path), asyncio.TaskGroup() as group:
            for seed, bed in enumerate(beds):
                group.create_task(bed.exercise(seed))
            await eventually(lambda: len(look(api.data, events_of, FeaturesComputed)) > 40)
            busy = [await open_recordings(worker) for worker in workers]
            assert max(busy) > 0
            victim = workers.pop(busy.index(max(busy)))
            victim.kill()
        await assert_nothing_lost_or_doubled(api.data, beds)
        assert len(partitions_of(workers[0])) == 4
        for key in (key for bed in beds for key in bed.sent):
            assert len(look(api.data, features_of, key)) == 48
        assert not any(server.data.exists() for server in others)
        await assert_alerts_are_keyed_by_patient(kafka, beds)
        survivors = [api, workers[0], *others[2:]]
        assert await asyncio.gather(*(server.stop() for server in survivors)) == [0] * 4


async def assert_alerts_are_keyed_by_patient(kafka, beds):
    async with kafka.reading("alerts") as consumer:
        records = [await consumer.getone() for _ in beds]
    assert {record.key.decode() for record in records} == {bed.patient_id for bed in beds}
    assert [e.event.patient_id for e in unpack(records)] == [r.key.decode() for r in records]


async def test_nothing_is_acknowledged_or_lost_while_kafka_is_out_of_reach(
    kafka, tmp_path, monkeypatch
):
    if not kafka.ours:
        pytest.skip("only a broker that the test started can be taken out of reach")
    monkeypatch.setattr(publisher, "PATIENCE_S", 1.0)
    (bed,) = beds = admit(tmp_path, 1)
    async with (
        whole_system(tmp_path, **kafka.settings) as system,
        aiohttp.ClientSession(system.url) as http,
        connected(beds, system.mqtt_url, tmp_path),
    ):

        async def unready():
            async with http.get("/readyz") as response:
                return response.status == 503

        mended = asyncio.Event()
        sending = asyncio.create_task(bed.exercise_until(mended))
        await eventually(lambda: len(bed.acknowledged) > 8)
        with kafka.out_of_reach():
            await eventually(unready)
            acknowledged, backlog = len(bed.acknowledged), bed.probe.backlog
            await eventually(lambda: bed.probe.backlog > backlog + 8)
            assert len(bed.acknowledged) == acknowledged
        mended.set()
        await sending
        await assert_nothing_lost_or_doubled(tmp_path, beds)


async def test_commands_uploads_late_frames_and_erasure_cross_kafka(kafka, tmp_path):
    recording = bursts()
    async with whole_system(tmp_path, close_after_s=2, **kafka.settings) as system:
        patient_id, store = await new_patient(system), system.store
        await commanded_recording_is_scored(system, patient_id, recording)

        upload = frames_of(recording, patient_id=patient_id, recording_id="up", probe_id="upload")
        await store.append(upload[:4] + upload[5:-1])
        assert (await settled(store, "up"))[1].details.gaps
        await store.append(upload)
        assert (await settled(store, "up"))[1] == analyze(recording, "cyclic")

        await store.erase(patient_id)
        async with kafka.reading("patients") as consumer:
            values = [(await consumer.getone()).value for _ in range(2)]
        assert b"1950-01-01" in values[0]
        assert not values[1]


async def commanded_recording_is_scored(system, patient_id, recording):
    async with await probe_for(system, patient_id) as probe:
        await probe.ready()
        obeying = asyncio.create_task(probe.obey(lambda command: recording, realtime=False))
        (row,) = await system.store.query(probes_of, patient_id)
        request = RecordingRequested(
            patient_id=patient_id,
            recording_id=new_id(),
            probe_ids=(row.id,),
            muscles=("",),
            protocol="cyclic",
        )
        await system.store.append([request])
        result = await eventually(lambda: system.store.query(get_result, request.recording_id))
        obeying.cancel()
    assert len(result.contractions) == 4
