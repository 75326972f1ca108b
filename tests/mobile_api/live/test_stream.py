import asyncio
from contextlib import AsyncExitStack

import pytest

from mobile_api.live import hub
from mobile_api.routes import live
from storage.events.base import new_id
from storage.events.probes import ProbeStatusChanged
from tests.support.api import running_clinic
from tests.support.api_records import add_probe, add_test, window


async def start(clinic):
    await clinic.do(add_probe, clinic.patient.id)
    order = {"protocol": "sit-to-stand"}
    return (await clinic.patient.ok("POST", f"{clinic.path}/recordings", order))["id"]


async def send_windows(clinic, recording_id, indexes):
    await clinic.store.append([window(clinic.patient.id, recording_id, n) for n in indexes])


def indexes(messages):
    return [message.data["index"] for message in messages if message.event == "features"]


async def test_a_recording_is_streamed_to_its_end_without_its_scores(clinic):
    other = await clinic.add_patient("Other")
    async with clinic.caregiver.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        await clinic.do(add_test, other.id)
        recording_id = await clinic.do(add_test, clinic.patient.id)
        messages = await stream.until("scored")
    assert [message.event for message in messages] == ["started", "ended", "features", "scored"]
    assert {message.data["recording_id"] for message in messages} == {recording_id}
    assert messages[0].data["layout"]["names"] == ["RF"]
    assert messages[2].data["trace"] == [-1, 1]
    assert messages[3].data == {"recording_id": recording_id}


async def test_a_newcomer_gets_the_recording_in_progress_and_no_earlier_one(clinic):
    await clinic.do(add_test, clinic.patient.id)
    await send_windows(clinic, await start(clinic), range(2))
    async with clinic.patient.listening(clinic.patient.id) as stream:
        events = [message.event for message in await stream.until("ready")]
    assert events == ["requested", "features", "features", "probe", "ready"]


async def test_windows_that_come_while_connecting_arrive_once_and_in_order(clinic):
    recording_id = await start(clinic)

    async def send():
        for index in range(40):
            await send_windows(clinic, recording_id, [index])

    sending = asyncio.create_task(send())
    async with clinic.patient.listening(clinic.patient.id) as stream:
        seen = []
        while len(seen) < 40:
            seen += indexes(await stream.until("features"))
    await sending
    assert seen == list(range(40))


async def test_a_listener_that_falls_behind_is_dropped_and_catches_up(clinic):
    recording_id, count = await start(clinic), hub.MAX_QUEUED + 50
    async with clinic.patient.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        await send_windows(clinic, recording_id, range(count))
        first = await stream.until("its end")
    assert 0 < len(first) <= hub.MAX_QUEUED
    async with clinic.patient.listening(clinic.patient.id, first[-1].id) as stream:
        assert indexes(first + await stream.until("ready")) == list(range(count))


async def test_only_the_patients_own_probes_are_reported(clinic):
    strangers = await clinic.do(add_probe)
    async with clinic.patient.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        own = await clinic.do(add_probe, clinic.patient.id)
        assert (await stream.next()).data["battery_pct"] == 80
        await clinic.store.append(
            [ProbeStatusChanged(probe_id=one.probe_id, online=False) for one in (strangers, own)]
        )
        assert (await stream.next()).data == {
            "probe_id": own.probe_id,
            "online": False,
            "battery_pct": None,
        }


REVOCATIONS = {
    "removed": lambda c: c.patient.ok("DELETE", f"{c.path}/care-team/{c.caregiver.id}"),
    "grant withdrawn": lambda c: c.patient.ok(
        "PUT", f"{c.path}/caregivers/{c.caregiver.id}", {"name": "N", "grants": ["results"]}
    ),
    "signed out": lambda c: c.caregiver.ok("POST", "sign-out"),
    "patient erased": lambda c: c.patient.ok("DELETE", c.path),
}


@pytest.mark.parametrize("how", REVOCATIONS)
async def test_revocation_ends_an_open_stream_before_another_sample(clinic, how):
    async with clinic.caregiver.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        await REVOCATIONS[how](clinic)
        await send_windows(clinic, new_id(), range(3))
        assert [message.event for message in await stream.until("its end")] == ["closed"]


async def test_another_listener_outlives_a_revocation(clinic):
    async with clinic.clinician.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        await REVOCATIONS["removed"](clinic)
        await send_windows(clinic, new_id(), [5])
        assert indexes(await stream.until("features")) == [5]


async def test_a_stream_ends_with_its_session(clinic, monkeypatch):
    monkeypatch.setattr(live, "CHECK_S", 0.02)
    async with clinic.clinician.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        clinic.clock.ahead_s = 13 * 3600
        assert (await stream.next()).event == "closed"


async def test_an_account_has_a_limited_number_of_streams(clinic, monkeypatch):
    monkeypatch.setattr(hub, "MAX_STREAMS_PER_ACCOUNT", 2)
    async with AsyncExitStack() as stack:
        for _ in range(2):
            await stack.enter_async_context(clinic.patient.listening(clinic.patient.id))
        assert (await clinic.patient.call("GET", f"{clinic.path}/live")).status == 429
        await stack.enter_async_context(clinic.caregiver.listening(clinic.patient.id))


async def test_stopping_the_server_ends_streams_so_that_they_reconnect(tmp_path):
    async with (
        running_clinic(tmp_path) as clinic,
        clinic.patient.listening(clinic.patient.id) as stream,
    ):
        await stream.until("ready")
        await clinic.stop_server()
        assert await stream.until("its end") == []
