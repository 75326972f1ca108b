import asyncio
import itertools
import time

import numpy as np

from gateway.probe import Live
from gateway.service.commands import JOINT_START_LEAD_S
from gateway.tasks import running
from gateway.wire.bodies import Status
from gateway.wire.frames import NO_RECORDING, Frame
from gateway.wire.messages import StartCommand, State, StopCommand
from scoring.recording import Recording
from storage.events.base import new_id
from storage.events.probes import ProbeStatusChanged
from storage.events.recordings import (
    RecordingRequested,
    RecordingStopRequested,
    SamplesReceived,
    StreamStarted,
)
from tests.support.gateway_rig import Rig, noise
from tests.support.waiting import eventually


async def request(rig, *devices, at=None):
    event = RecordingRequested(
        patient_id=devices[0].patient_id,
        recording_id=new_id(),
        probe_ids=[device.id for device in devices],
        muscles=[f"muscle-{number}" for number in range(len(devices))],
        protocol="walking",
    )
    await rig.store.append([event], at=at)
    return event


async def request_stop(rig, start):
    fields = start.model_dump(include={"patient_id", "recording_id", "probe_ids"})
    await rig.store.append([RecordingStopRequested(**fields)])


async def report(wire, recording_id=NO_RECORDING, battery_pct=None):
    """Send a status frame, and wait for its answer."""
    before = len(wire.messages(State))
    wire.send(Frame(recording_id, 0, 0, Status(0, True, battery_pct)), channel="status")
    await eventually(lambda: len(wire.messages(State)) > before)


def endless(command):
    return itertools.repeat(noise(0.125))


async def test_the_server_starts_and_stops_a_probe(either_rig):
    rig, device, commands = either_rig, await either_rig.device(), []

    def factory(command):
        commands.append((command.protocol, command.muscle))
        return endless(command)

    async with rig.probe(device) as probe, running(probe.obey(factory)):
        for _ in range(2):
            start = await request(rig, device)
            await eventually(
                lambda s=start: rig.events(SamplesReceived, recording_id=s.recording_id)
            )
            await request_stop(rig, start)
            assert not np.isnan((await rig.whole(start.recording_id)).read()).any()
    assert commands == [("walking", "muscle-0")] * 2


async def test_a_new_request_ends_the_recording_before_it(rig):
    device = await rig.device()
    async with rig.probe(device) as probe, running(probe.obey(endless)):
        first = await request(rig, device)
        await eventually(lambda: rig.events(SamplesReceived))
        second = await request(rig, device)
        await rig.whole(first.recording_id)
        await eventually(lambda: rig.events(SamplesReceived, recording_id=second.recording_id))


async def test_a_probe_that_changes_hands_stops_recording(rig):
    device = await rig.device()
    async with rig.probe(device) as probe, running(probe.obey(endless)):
        start = await request(rig, device)
        await eventually(lambda: rig.events(SamplesReceived))
        await rig.hand_over(device, new_id())
        probe.report_battery(50)
        await rig.whole(start.recording_id)


async def test_missed_commands_are_repeated_even_by_a_restarted_gateway(rig):
    device = await rig.device()
    stopped = await request(rig, device)
    await request_stop(rig, stopped)
    started = await request(rig, device)
    await rig.stop()
    await rig.start()
    async with rig.wire(device) as wire:

        async def reminded():
            await report(wire, stopped.recording_id)
            starts = [command.recording_id for command in wire.messages(StartCommand)]
            return started.recording_id in starts and wire.messages(StopCommand)

        assert (await eventually(reminded))[0].recording_id == stopped.recording_id


async def test_an_old_request_or_another_patients_starts_nothing(rig):
    device, marker = await rig.device(), await rig.device()
    async with rig.wire(device) as wire, rig.wire(marker) as markers:
        await request(rig, device, at=time.time() - 61)
        device.patient_id = new_id()
        await request(rig, device)
        await request(rig, marker)
        await eventually(lambda: markers.messages(StartCommand))
        await report(wire)
        await report(wire)
        assert wire.messages(StartCommand) == []


async def test_probes_are_aligned_by_the_servers_clock_alone(tmp_path, impatient):
    """Ten amplifiers start one after another. Each sample's value is the time it was taken."""
    delays_s, turn = [], asyncio.Lock()

    async def amplifier():
        async with turn:
            await asyncio.sleep(0.1)
        yield Recording(time.monotonic() - 0.1 + np.arange(100) / 1000, 1000)

    async def serve(device):
        asked_s = time.monotonic()
        async with rig.probe(device) as probe:
            await probe.ready()
            delays_s.append(time.monotonic() - asked_s)
            await probe.obey(lambda command: Live(amplifier()))

    async with Rig(tmp_path, clock=lambda: time.monotonic() + 4e9) as rig:
        patient_id = new_id()
        devices = [await rig.device(patient_id) for _ in range(10)]
        async with running(*map(serve, devices)):
            await eventually(lambda: len(delays_s) == 10)
            requested_s = time.monotonic() - 10
            start = await request(rig, *devices, at=requested_s + 4e9)
            recording = await rig.whole(start.recording_id)

    taken_s = recording.read() - requested_s - JOINT_START_LEAD_S
    errors_s = np.nanmax(np.abs(taken_s - np.arange(recording.samples) / 1000), axis=1)
    assert recording.channels == 10
    assert np.median(errors_s) <= max(delays_s) / 2 + 0.001  # what the clock exchange promises


async def test_two_replaying_probes_make_one_recording(rig):
    first = await rig.device()
    second, sent = await rig.device(first.patient_id), noise(0.25)
    async with (
        rig.probe(first) as one,
        rig.probe(second) as other,
        running(one.obey(lambda command: sent), other.obey(lambda command: sent)),
    ):
        recording = await rig.whole((await request(rig, first, second)).recording_id)
    starts = sorted(await rig.events(StreamStarted), key=lambda start: start.probe_id)
    for rows, start in zip(recording.read().reshape(2, 2, -1), starts, strict=True):
        np.testing.assert_array_equal(rows[:, start.offset_samples :][:, :250], sent.emg)


async def test_status_is_logged_only_when_it_changes(either_rig):
    rig, device = either_rig, await either_rig.device()

    async def logged(count):
        changes = await status_changes(rig, count)
        return [(change.online, change.battery_pct) for change in changes]

    async with rig.probe(device, battery_pct=80) as probe:
        await logged(1)
        await probe.send(noise(), "cyclic")
        probe.report_battery(79)
        await logged(2)
    assert await logged(3) == [(True, 80), (True, 79), (False, 79)]


async def status_changes(rig, count):
    async def enough():
        changes = await rig.events(ProbeStatusChanged)
        return len(changes) >= count and changes

    return await eventually(enough)


async def test_a_probe_that_falls_silent_goes_offline(tmp_path, impatient, monkeypatch):
    monkeypatch.setattr("gateway.service.presence.SWEEP_S", 0.02)
    ticks = itertools.count(step=10.0)
    async with Rig(tmp_path, clock=lambda: next(ticks)) as rig:
        async with rig.wire(await rig.device()) as wire:
            await report(wire, battery_pct=40)
            changes = await status_changes(rig, 2)
        assert [(each.online, each.battery_pct) for each in changes] == [(True, 40), (False, 40)]
