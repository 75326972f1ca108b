import asyncio
import time

import numpy as np
from prometheus_client import REGISTRY

from gateway.probe.window import WINDOW_FRAMES
from gateway.service import Gateway
from gateway.sqlite_ledger import SqliteLedger
from storage.events.recordings import SamplesReceived
from storage.projections.recordings import get_recording
from tests.support.gateway_rig import Rig, frames_of, noise
from tests.support.waiting import eventually


def deferred(cause):
    name = "myoclock_gateway_deferred_frames_total"
    return REGISTRY.get_sample_value(name, {"cause": cause}) or 0


async def limit_pages(store, pages):
    """SQLite then fails with SQLITE_FULL, as it does on a full disk."""
    await store.transact(lambda log: log.db.execute(f"PRAGMA max_page_count = {pages}").fetchall())


def hold_commits(rig):
    """Stall the ledger. Gives the batches of frames that reached it, and the event to release."""
    batches, release, append = [], asyncio.Event(), rig.ledger.append

    async def held(events):
        if hasattr(events[0], "recording_id"):
            batches.append(events)
            await release.wait()
        await append(events)

    rig.ledger.append = held
    return batches, release


async def test_a_full_disk_stops_acknowledgements_and_room_resumes_them(rig):
    sent, acked, before = noise(20, channels=32), [], deferred("storage")
    async with rig.probe(await rig.device(), on_ack=lambda _, n: acked.append(n)) as probe:
        await probe.ready()
        pages = await rig.store.query(lambda db: db.execute("PRAGMA page_count").fetchone()[0])
        await limit_pages(rig.store, pages + 100)
        sending = asyncio.create_task(probe.send(sent, "cyclic"))
        await eventually(lambda: deferred("storage") >= before + 3 * WINDOW_FRAMES)

        stored = {0} | {event.sequence for event in await rig.events(SamplesReceived)}
        assert set(acked) <= stored
        assert len(stored) < 160
        assert not sending.done()

        await limit_pages(rig.store, 2**30)
        recording_id = await sending
    np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)


async def test_under_overload_the_queue_stays_bounded_and_probes_wait(
    tmp_path, impatient, monkeypatch
):
    monkeypatch.setattr("gateway.service.gateway.QUEUE_BYTES", 100_000)
    sent, acked, before = noise(15, channels=16), [], deferred("overload")
    async with (
        Rig(tmp_path) as rig,
        rig.probe(await rig.device(), on_ack=lambda _, n: acked.append(n)) as probe,
    ):
        batches, release = hold_commits(rig)
        sending = asyncio.create_task(probe.send(sent, "cyclic"))
        await eventually(lambda: deferred("overload") > before + WINDOW_FRAMES)
        assert acked == []
        assert probe.backlog > WINDOW_FRAMES
        release.set()
        recording_id = await sending
        assert 0 < sum(len(getattr(event, "payload", b"")) for event in batches[1]) <= 100_000
        np.testing.assert_array_equal((await rig.whole(recording_id)).read(), sent.emg)


async def test_frames_count_once_in_any_order(either_rig):
    device, sent = await either_rig.device(), noise(2)
    frames = frames_of(sent, device.pairing)
    async with either_rig.wire(device) as wire:
        await wire.deliver(*frames[:0:-1])
        await wire.deliver(*frames[5:9], frames[0], frames[0])
    recording_id = frames[0].recording_id
    np.testing.assert_array_equal((await either_rig.whole(recording_id)).read(), sent.emg)
    assert len(await either_rig.events(recording_id=recording_id)) == len(frames)


async def test_a_wrong_probe_clock_leaves_the_recording_at_the_servers_time(
    tmp_path, impatient, monkeypatch
):
    async with Rig(tmp_path, clock=lambda: 1_900_000_000.0) as rig:
        monkeypatch.setattr(time, "time", lambda: 86_400.0)
        async with rig.probe(await rig.device()) as probe:
            recording_id = await probe.send(noise(0.3), "cyclic", realtime=True)
        row = await rig.store.query(get_recording, recording_id)
    assert (row.started_at, row.last_frame_at, row.whole) == (1.9e9, 1.9e9, True)


async def test_gateways_on_mosquitto_share_the_frames(mosquitto_rig):
    rig, sent = mosquitto_rig, noise(10)
    first, second = await two_gateways_take(rig, sent)
    assert first | second == set(range(1, 81))
    assert first - second
    assert second - first


async def test_gateways_that_each_get_every_frame_store_it_once(rig):
    first, second = await two_gateways_take(rig, noise(10))
    assert first == second == set(range(1, 81))


async def two_gateways_take(rig, sent):
    """Send through the rig's gateway and another. Gives the sample frames that each appended."""
    device, shares = await rig.device(), []
    frames = frames_of(sent, device.pairing)
    async with SqliteLedger(rig.store) as ledger:
        for each in (rig.ledger, ledger):
            shares.append(taken := set())

            async def append(events, taken=taken, append=each.append):
                taken.update(e.sequence for e in events if isinstance(e, SamplesReceived))
                await append(events)

            each.append = append
        async with Gateway(ledger, rig.broker.gateway_endpoint), rig.wire(device) as wire:
            await wire.deliver(*frames)
            await eventually(lambda: rig.mosquitto or all(len(share) == 80 for share in shares))
    np.testing.assert_array_equal((await rig.whole(frames[0].recording_id)).read(), sent.emg)
    assert len(await rig.events(SamplesReceived)) == 80
    return shares


async def test_a_gateway_that_starts_before_its_broker_connects_later(mosquitto_rig):
    rig = mosquitto_rig
    await rig.stop()
    rig.mosquitto.kill()
    await rig.start()
    assert not rig.gateway.connected
    rig.mosquitto.start()
    await eventually(lambda: rig.gateway.connected)


async def test_a_frame_that_storage_trips_over_holds_up_no_other(rig):
    device, append = await rig.device(), rig.ledger.append
    frames = frames_of(noise(2), device.pairing)

    async def tripping(events):
        if any(getattr(event, "sequence", None) == 5 for event in events):
            raise ZeroDivisionError
        await append(events)

    rig.ledger.append = tripping
    async with rig.wire(device) as wire:
        wire.send(*frames)
        await eventually(lambda: len(wire.acked()) == len(frames) - 1)
        assert (frames[5].recording_id, 5) not in wire.acked()
