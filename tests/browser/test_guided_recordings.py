"""What the guide does while a sensor records."""

import asyncio

import numpy as np
import pytest
from playwright.async_api import expect

from gateway.probe import Live
from scoring.recording import Recording
from tests.support.browser_clinic import REST_PACE_S
from tests.support.browser_tours import reach_contact_check
from tests.support.bursts import coloured

pytestmark = pytest.mark.asyncio(loop_scope="session")

EIGHT_DEAD = {"faults": [f"dead:{channel}" for channel in range(1, 9)]}


async def patient_with_sensor(clinic):
    await clinic.enrol()
    return await clinic.sensor(clinic.patient), await clinic.phone_of(clinic.patient)


async def test_poor_contact_is_shown_and_leaving_the_check_stops_the_sensor(clinic):
    sensor, phone = await patient_with_sensor(clinic)
    sensor.trial = EIGHT_DEAD
    await reach_contact_check(phone)
    await phone.sees("Poor contact")
    await expect(phone.page.get_by_role("img", name="24 of 32 contacts are good")).to_be_visible()
    async with phone.page.expect_response("**/stop") as stopped:
        await phone.tap("Home")
    assert (await stopped.value).ok


async def test_a_check_that_ended_with_poor_contact_can_be_run_again(clinic):
    sensor, phone = await patient_with_sensor(clinic)
    buttons = phone.page.locator("main button")
    sensor.trial = EIGHT_DEAD
    await reach_contact_check(phone)
    await phone.sees("Poor contact")
    await expect(buttons).to_have_text(["Start anyway", "Previous step"])

    sensor.ends_rest = True
    await expect(buttons).to_have_text(["Check again", "Start anyway", "Previous step"])
    await phone.sees("Poor contact")
    await phone.sees("The check has ended")
    again, tabs = await buttons.first.bounding_box(), await phone.page.locator("nav").bounding_box()
    assert again["y"] + again["height"] <= tabs["y"]

    sensor.trial, sensor.ends_rest = {}, False
    await phone.tap("Check again")
    await phone.sees("Good contact")
    await expect(buttons).to_have_text(["Start", "Previous step"])


async def test_a_muscle_age_test_stops_by_itself_after_three_rises_and_a_rest(clinic):
    sensor, phone = await patient_with_sensor(clinic)
    sensor.trial, sensor.rests_afterwards = {"grid": "bipolar"}, True
    await reach_contact_check(phone)
    async with phone.page.expect_response("**/stop"):
        await phone.tap("Start")
    await phone.sees_heading("This test")
    await expect(phone.page.locator("dt:text-is('Rises') + dd")).to_have_text("3")


async def tiring_curls():
    """Twenty bursts whose spectrum falls by 40 %, and then rest until the probe is stopped."""
    rest = 4 * coloured(1000)
    for seed, peak_hz in enumerate(np.linspace(100, 60, 20)):
        burst = 200 * coloured(1500, peak_hz=peak_hz, seed=seed)
        yield Recording(np.hstack([rest, burst]), 1000)
    while True:
        yield Recording(rest, 1000)
        await asyncio.sleep(REST_PACE_S)


async def test_arm_curls_warn_of_high_fatigue_and_end_with_its_score(clinic):
    sensor, phone = await patient_with_sensor(clinic)
    await reach_contact_check(phone, "arm-curls")
    await phone.sees("Good contact")
    sensor.source = lambda *asked: Live(tiring_curls())
    await phone.tap("Start")
    await expect(phone.page.locator(".counter")).to_have_text("20")
    await phone.sees("Your muscle is very tired")
    await phone.tap("Finish")
    await phone.sees("Rest before doing more")
    await phone.tap("Alerts")
    await phone.sees("Muscles became very tired in exercise")
