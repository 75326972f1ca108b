import asyncio
import time
from dataclasses import replace

import numpy as np
import pytest

from gateway.probe import Live
from gateway.probe.window import WINDOW_FRAMES
from gateway.tasks import running
from scoring.errors import InputError
from scoring.grid import Grid
from scoring.recording import Recording, read_span
from storage.assembly import assemble
from storage.enrolment import unpair_probe
from storage.events.base import new_id
from storage.events.recordings import SamplesReceived, StreamEnded
from tests.support.gateway_rig import noise
from tests.support.waiting import eventually


def pieces(recording, samples):
    for first in range(0, recording.samples, samples):
        yield replace(recording, emg=recording.read(first, first + samples))


async def test_a_recording_arrives_exactly_with_all_that_describes_it(either_rig):
    rng = np.random.default_rng(0)
    emg = rng.normal(size=(32, 6001))
    emg[3, 100:400] = np.nan
    sent = Recording(
        emg,
        1000,
        grid=Grid.parse("8x4"),
        muscles=("rectus-femoris",),
        acceleration=rng.normal(size=(3, 6001)),
        force=rng.normal(size=(1, 6001)),
        force_unit="N",
        warnings=("The cable was loose.",),
    )
    device = await either_rig.device()
    async with either_rig.probe(device) as probe:
        recording_id = await probe.send(sent, "sit-to-stand")

    got, protocol = (await either_rig.store.query(assemble, recording_id)).recording()
    assert protocol == "sit-to-stand"
    for signal in ("emg", "acceleration", "force"):
        np.testing.assert_array_equal(read_span(getattr(got, signal)), getattr(sent, signal))
    for field in ("rate_hz", "unit", "names", "grid", "muscles", "force_unit", "warnings"):
        assert getattr(got, field) == getattr(sent, field)
    events = await either_rig.events(recording_id=recording_id)
    assert {event.patient_id for event in events} == {device.patient_id}


@pytest.mark.parametrize("wrap", [iter, Live])
async def test_a_series_of_pieces_becomes_one_recording(rig, wrap):
    sent = noise(2)
    async with rig.probe(await rig.device()) as probe:
        recording_id = await probe.send(wrap(pieces(sent, 333)), "cyclic")
    np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)


async def test_real_time_pacing_sends_no_sample_before_it_would_exist(rig):
    async with rig.probe(await rig.device()) as probe:
        began = time.monotonic()
        await probe.send(noise(0.5), "cyclic", realtime=True)
        assert time.monotonic() - began >= 0.5


async def test_ten_minutes_offline_and_a_restart_of_the_probe_lose_nothing(rig, tmp_path):
    buffer, recording_id = tmp_path / "buffer.db", new_id()
    device, sent = await rig.device(), noise(600, rate_hz=500)
    async with rig.probe(device, buffer) as probe:
        await probe.ready()
        await rig.stop()
        live = Live(pieces(sent, 62 * 500))
        async with running(probe.send(live, "sustained", recording_id=recording_id)):
            await eventually(lambda: probe.backlog == 2 + -(-sent.samples // 62))
    assert not await rig.events(recording_id=recording_id)

    await rig.start()
    async with rig.probe(device, buffer) as probe:
        await probe.drain()
    np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)


async def test_a_recording_goes_on_across_a_restart_of_broker_and_gateway(either_rig):
    rig, sent, acked = either_rig, noise(60), []
    async with rig.probe(await rig.device(), on_ack=lambda _, n: acked.append(n)) as probe:
        sending = asyncio.create_task(probe.send(sent, "cyclic"))
        await eventually(lambda: len(acked) > WINDOW_FRAMES)
        if rig.mosquitto:
            rig.mosquitto.kill()
            rig.mosquitto.start()
        else:
            await rig.stop()
            await rig.start()
        recording_id = await sending
    assert sorted(acked) == list(range(60 * 8 + 2))
    np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)


async def test_a_source_that_breaks_off_is_not_passed_off_as_whole(rig):
    recording_id = new_id()
    async with rig.probe(await rig.device()) as probe:
        with pytest.raises(InputError, match="changed its channels"):
            await probe.send([noise(), noise(channels=3)], "cyclic", recording_id=recording_id)
        await probe.drain()
    assert len(await rig.events(SamplesReceived)) == 8
    assert not await rig.events(StreamEnded)


async def test_an_empty_source_is_an_error(rig):
    async with rig.probe(await rig.device()) as probe:
        with pytest.raises(InputError, match="before it gave any samples"):
            await probe.send([], "cyclic")


async def test_an_unpaired_probe_says_what_to_do(rig):
    device = await rig.device()
    await rig.store.transact(lambda log: unpair_probe(log, device.id))
    async with rig.probe(device) as probe:
        with pytest.raises(InputError, match=r"not paired.*pairing code"):
            await probe.send(noise(), "cyclic")


async def test_stopping_gives_a_live_source_a_proper_end(rig):
    async def amplifier():
        while True:
            yield noise(0.1)
            await asyncio.sleep(0.01)

    async with rig.probe(await rig.device()) as probe:
        sending = asyncio.create_task(probe.send(Live(amplifier()), "cyclic"))
        await eventually(lambda: rig.events(SamplesReceived))
        probe.stop()
        recording = await rig.whole(await sending)
    assert recording.samples == 100 * len(await rig.events(SamplesReceived))
