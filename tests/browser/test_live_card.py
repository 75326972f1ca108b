"""Home shows a recording that the sensor began by itself."""

import asyncio

import pytest
from playwright.async_api import expect

from storage.projections.recordings import recordings_of
from storage.projections.scores import scores_of_patient
from tests.support.waiting import eventually

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_link_opens_on_the_recording_in_progress_and_then_shows_its_result(clinic):
    await clinic.enrol()
    sensor = await clinic.sensor(clinic.patient)
    sensor.hold_at_s = 6
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(sensor.probe.send(sensor.source("sit-to-stand"), "sit-to-stand"))
        await eventually(lambda: clinic.system.store.query(recordings_of, clinic.patient, 1))
        phone = await clinic.phone_of(clinic.patient, "Recording now")
        trace = phone.page.locator(".trace")
        await phone.sees("rises so far: 1")
        await expect(phone.page.locator(".signal")).to_be_in_viewport(ratio=1)
        assert (await trace.bounding_box())["height"] > 40
        sensor.release()
    await phone.sees_heading("Your muscle age")
    await expect(trace).to_be_hidden()


async def test_home_shows_a_result_that_came_while_its_live_stream_was_connecting(clinic):
    await clinic.enrol()
    sensor, phone, streams = await clinic.sensor(clinic.patient), await clinic.device(), []
    sensor.trial, sensor.hold_at_s = {"grid": "bipolar"}, 1
    await phone.page.route("**/live", lambda route: streams.append(route), times=1)
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(sensor.probe.send(sensor.source("sit-to-stand"), "sit-to-stand"))
        await eventually(lambda: clinic.system.store.query(recordings_of, clinic.patient, 1))
        await phone.open(await clinic.link(clinic.patient), "What to do next")
        sensor.release()
    await eventually(lambda: clinic.system.store.query(scores_of_patient, clinic.patient))
    await (await eventually(lambda: streams))[0].continue_()
    await phone.sees_heading("Your muscle age")
