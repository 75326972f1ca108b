import asyncio
import signal
import sys

import numpy as np
import pytest

import twin
from gateway.files import read_recording
from storage.events.base import new_id
from storage.events.recordings import RecordingRequested, SamplesReceived
from storage.export.signals import write_recording
from tests.support.gateway_rig import Rig, noise
from tests.support.waiting import eventually


@pytest.fixture
async def served(tmp_path, monkeypatch):
    """A gateway, and one of its probes named in the environment."""
    async with Rig(tmp_path) as rig:
        device = await rig.device()
        monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
        monkeypatch.setenv("MYOCLOCK_PROBE_MQTT", rig.broker.url)
        monkeypatch.setenv("MYOCLOCK_PROBE_ID", device.id)
        monkeypatch.setenv("MYOCLOCK_PROBE_SECRET", device.secret)
        yield rig, device


async def test_a_file_is_sent_and_its_recording_id_printed(served, cli, tmp_path):
    rig, device = served
    write_recording(noise(3), path := tmp_path / "hold.edf")
    done = await asyncio.to_thread(cli, "probe", path, "--protocol", "sustained", "--fast")
    assert done.code == 0
    assert "whole recording" in done.err
    assert device.secret not in done.out + done.err
    recording = await rig.whole(done.out.strip())
    np.testing.assert_array_equal(recording.read(), read_recording(path).read())


async def test_a_twin_is_sent_as_simulated(served, cli):
    flags = "--twin-age", 70, "--seed", 3, "--grid", "bipolar", "--fast"
    done = await asyncio.to_thread(cli, "probe", *flags)
    assert done.code == 0, done.err
    simulated = twin.simulate(70, "sit-to-stand", 3, grid="bipolar").recording
    np.testing.assert_array_equal((await served[0].whole(done.out.strip())).read(), simulated.emg)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--twin-age", 70, "--secret", "wrong"], "secret is wrong or revoked"),
        (["--twin-age", 70, "--secret", ""], "MYOCLOCK_PROBE_SECRET"),
        (["--twin-age", 70, "--lsl", "amp", "--wait"], "only one of"),
        (["--twin-age", 7, "--wait"], "18 to 100"),
        (["--twin-age", 70, "--mqtt", "localhost"], "mqtt://HOST:PORT"),
        (["--twin-age", 70, "--id", "../up"], "not a probe id"),
        (["absent.csv"], "--protocol"),
        (["absent.csv", "--protocol", "cyclic"], "absent.csv"),
        (["--wait"], "source of the samples"),
    ],
)
async def test_a_mistake_exits_2_with_one_message(served, cli, flags, words):
    done = await asyncio.to_thread(cli, "probe", *flags)
    assert (done.code, done.out) == (2, "")
    assert words in done.err.splitlines()[-1]
    assert done.err.count(words) == 1


async def test_a_waiting_probe_records_on_request_and_keeps_its_frames_when_ended(served, cli):
    rig, device = served
    command = sys.executable, "-m", "myoclock", "probe", "--twin-age", "70", "--wait"
    process = await asyncio.create_subprocess_exec(*command, stderr=asyncio.subprocess.PIPE)
    try:
        request = RecordingRequested(
            patient_id=device.patient_id,
            recording_id=new_id(),
            probe_ids=[device.id],
            muscles=["biceps"],
            protocol="cyclic",
        )
        await process.stderr.readuntil(b"Start a test in the app")
        await rig.store.append([request])
        await eventually(lambda: rig.events(SamplesReceived))
        unstored = []

        async def stall(events):
            unstored.extend(event for event in events if isinstance(event, SamplesReceived))
            await asyncio.Event().wait()

        rig.ledger.append = stall
        await eventually(lambda: unstored)
    finally:
        process.send_signal(signal.SIGTERM)
        _, said = await process.communicate()
    assert process.returncode == 130
    assert b"The next run sends them" in said

    await rig.stop()
    await rig.start()
    done = await asyncio.to_thread(cli, "probe")
    assert (done.code, "buffered frames" in done.err) == (0, True)
    assert unstored[0] in await rig.events(SamplesReceived)
