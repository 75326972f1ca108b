import asyncio
from dataclasses import replace

import numpy as np
import pytest
from prometheus_client import REGISTRY

from gateway.probe import Live
from gateway.probe.buffer import Buffer
from gateway.tasks import running
from gateway.wire.bodies import End, Samples, Status
from gateway.wire.frames import encode
from gateway.wire.limits import MAX_SAMPLES
from scoring.errors import InputError
from storage.events.base import new_id
from storage.events.recordings import SamplesReceived, StreamEnded, StreamStarted
from tests.support.gateway_rig import frames_of, noise
from tests.support.waiting import eventually

FRAMES = (StreamStarted, SamplesReceived, StreamEnded)


def refusals(code):
    return REGISTRY.get_sample_value("myoclock_gateway_refusals_total", {"code": code}) or 0


async def test_bad_frames_are_refused_with_a_reason_and_disturb_nobody(either_rig):
    rig, sent = either_rig, noise(10)
    faulty, sound = await rig.device(), await rig.device()
    start, samples, *_ = frames_of(noise(channels=64), faulty.pairing)
    bad = [
        (b"", "malformed", "begins MY"),
        (b"MY\x02" + bytes(40), "version", "version 2"),
        (encode(samples)[:-9], "corrupt", "CRC-32"),
        (replace(samples, body=Samples(0, 64, "int16", bytes(2**19))), "oversized", "262144"),
        (replace(samples, body=Samples(0, 3, "int16", bytes(6))), "malformed", "3 rows"),
        (replace(samples, body=End(MAX_SAMPLES)), "malformed", "with 64 rows the limit"),
        (replace(samples, body=Status(0, True)), "malformed", "status topic"),
        (replace(samples, pairing=faulty.pairing ^ 1), "pairing", "not paired"),
    ]
    async with rig.probe(sound) as probe, rig.wire(faulty) as wire:
        sending = asyncio.create_task(probe.send(sent, "cyclic"))
        await wire.deliver(start)
        for frame, code, words in bad:
            before = refusals(code)
            refusal = await wire.refusal_of(frame)
            assert (refusal.code, refusals(code)) == (code, before + 1)
            assert words in refusal.reason
        assert (refusal.recording_id, refusal.sequence) == (start.recording_id, 1)
        assert "Only status frames" in (await wire.refusal_of(samples, "status")).reason
        await wire.deliver(samples)
        np.testing.assert_array_equal((await rig.whole(await sending)).read(), sent.emg)
    assert len(await rig.events(recording_id=start.recording_id)) == 2


async def test_frames_that_come_after_re_pairing_go_to_the_first_patient(rig):
    device = await rig.device()
    first_patient, frames = device.patient_id, frames_of(noise(), device.pairing)
    async with rig.wire(device) as wire:
        await wire.deliver(frames[3])
        await rig.hand_over(device, new_id())
        await rig.stop()
        await rig.start()
        await eventually(lambda: wire.attempts > 2 and wire.link.up)
        await wire.deliver(*frames)
    assert [event.patient_id for event in await rig.events(*FRAMES)] == [first_patient] * 10


async def test_a_recording_that_may_be_either_patients_stays_on_the_probe(rig, tmp_path):
    device, path, unsure = await rig.device(), tmp_path / "buffer", new_id()
    async with rig.probe(device, path) as probe:
        await probe.ready()
        await rig.stop()
        async with running(probe.send(Live([noise()]), "cyclic", recording_id=unsure)):
            await eventually(lambda: probe.backlog == 10)
    await rig.hand_over(device, new_id())
    await rig.start()
    async with rig.probe(device, path) as probe:
        await probe.drain()
        fresh = await probe.send(noise(), "cyclic")

    stored = {(event.recording_id, event.patient_id) for event in await rig.events(*FRAMES)}
    assert stored == {(fresh, device.patient_id)}
    buffer = Buffer(path)
    assert buffer.waiting == {unsure: 10}
    buffer.close()


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("same_probe", [False, True])
async def test_a_probe_cannot_add_to_another_patients_recording(rig, same_probe, restart):
    device = await rig.device()
    async with rig.probe(device) as probe:
        theirs = await probe.send(noise(), "cyclic")
    before = await rig.events(*FRAMES)
    intruder = device if same_probe else await rig.device()
    await rig.hand_over(intruder, new_id())
    if restart:
        await rig.stop()
        await rig.start()
    async with rig.probe(intruder) as probe:
        with pytest.raises(InputError, match="belongs to another patient"):
            await probe.send(noise(3), "cyclic", recording_id=theirs)
    assert await rig.events(*FRAMES) == before


@pytest.mark.parametrize("paired_again", [False, True])
async def test_late_frames_do_not_bring_back_an_erased_patient(rig, paired_again):
    device = await rig.device()
    begun, unseen = (frames_of(noise(), device.pairing) for _ in range(2))
    async with rig.wire(device) as wire:
        await wire.deliver(*begun[:4])
        await rig.store.erase(device.patient_id)
        if paired_again:
            await rig.hand_over(device, new_id())
        for frame in (begun[0], begun[5], unseen[0], unseen[1]):
            assert (await wire.refusal_of(frame)).code == "pairing"
    assert await rig.events(*FRAMES) == []
