"""From joining to an acknowledged alert, through the probe, the broker, the agents and the API."""

import re

import pytest
from playwright.async_api import expect

from mobile_api import enrolment
from storage.projections.scores import scores_of_patient
from tests.support.browser_clinic import CLINICIAN_EMAIL
from tests.support.browser_tours import reach_contact_check

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def shown_link(device):
    await expect(device.page.get_by_role("img", name="QR code")).to_be_visible()
    return await device.page.locator("code").inner_text()


async def enrol_at_the_desk(clinic):
    clinician = await clinic.do(enrolment.register_clinician, "Test Clinician", CLINICIAN_EMAIL)
    desktop = await clinic.desktop_of(clinician)
    await desktop.tap("Enrol a patient")
    await desktop.fill({"Name": "Test Patient", "Date of birth": "1950-03-21"})
    await desktop.field("Female").check()
    await desktop.tap("Enrol")
    await desktop.tap("Show a joining code")
    return desktop, re.search("patients/(\\w+)", desktop.page.url)[1]


async def test_a_patient_joins_pairs_a_sensor_and_sees_the_muscle_age_of_a_guided_test(clinic):
    desktop, patient = await enrol_at_the_desk(clinic)
    phone, sensor = await clinic.new_phone(), await clinic.sensor()
    await phone.open(await shown_link(desktop), "Hello, Test Patient")
    assert "join" not in phone.page.url

    await phone.tap("Have a sensor?")
    await phone.fill({"Pairing code": sensor.pairing_code.lower()})
    await phone.tap("Add the sensor")
    await phone.sees("Battery 82%")

    sensor.hold_at_s = 1
    await reach_contact_check(phone)
    await phone.sees("Good contact")
    await phone.tap("Start")
    await phone.sees("Starting soon")
    sensor.hold_at_s = 5
    await phone.sees("of 3 rises")
    await expect(phone.page.locator(".counter")).to_have_text("1")
    sensor.release()

    await phone.sees_heading("Your muscle age")
    [(_, score)] = await clinic.system.store.query(scores_of_patient, patient)
    shown = await phone.page.locator(".dial .figure").text_content()
    low, high = re.findall(r"\d+", await phone.text("Likely between").inner_text())
    wanted = [score.mfa_years, score.mfa_low, score.mfa_high]
    assert list(map(int, [shown, low, high])) == pytest.approx(wanted, abs=0.5)
    await phone.tap("Done")
    await phone.sees("Your next test is due in 7 days")


async def test_an_invited_caregiver_gets_an_alert_snoozes_it_and_acknowledges_it(clinic):
    await clinic.enrol()
    phone, carer = await clinic.phone_of(clinic.patient), await clinic.device()
    await phone.open("/care-team/new", "Invite a caregiver")
    await phone.fill({"Their name": "Invited Caregiver"})
    await phone.tap("Make the invitation")
    await carer.open(await shown_link(phone), "Your people")
    await carer.sees("No alerts")
    await carer.tap("Alerts")

    await phone.open("/chair-test", "Timed chair test")
    await phone.tap("Type in a time")
    await phone.fill({"Seconds for five rises": "20,5"})
    await phone.tap("Save")
    await phone.sees("20.5 seconds")

    await carer.sees_heading("Screening points to weaker muscles")
    tab = carer.page.get_by_role("link", name="Alerts")
    await expect(tab).to_have_accessible_name(re.compile("1 new"))
    await carer.tap("Snooze")
    await carer.tap("For a day")
    await carer.sees("The snooze ends tomorrow")
    await carer.tap("Acknowledge")
    await carer.sees("Invited Caregiver acknowledged it today")
    await expect(tab).to_have_accessible_name("Alerts")
    await phone.open("/accesses", "Who looked at my data")
    await phone.sees("Invited Caregiver (caregiver)")
