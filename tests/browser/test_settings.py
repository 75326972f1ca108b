"""Each form and button that changes a setting reaches the server, and the change shows."""

import pytest
from playwright.async_api import expect

from mobile_api import enrolment
from storage.projections.people import care_team, get_patient
from tests.support.browser import DESKTOP
from tests.support.browser_clinic import CLINICIAN_EMAIL

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def changes(device, *taps):
    """Tap each in turn, and wait for the server to accept the change that the last one sends."""
    for name in taps[:-1]:
        await device.tap(name)
    async with device.page.expect_response(lambda got: got.request.method != "GET") as answer:
        await device.tap(taps[-1])
    assert (await answer.value).ok


async def test_a_patient_reorders_limits_and_removes_caregivers(clinic):
    await clinic.enrol()
    second = await clinic.do(enrolment.add_caregiver, clinic.patient, "Second Caregiver")
    phone = await clinic.phone_of(clinic.patient)
    await phone.open(f"/care-team/{second}", "Second Caregiver")
    await phone.field("Test results").uncheck()
    await phone.field("Tell this person first").check()
    await changes(phone, "Save")
    first, *_ = await clinic.system.store.query(care_team, clinic.patient)
    assert (first.account_id, set(first.grants)) == (second, {"alerts", "screening", "live"})

    await changes(phone, "Test Caregiver", "Remove this caregiver", "Yes, remove")
    team = await clinic.system.store.query(care_team, clinic.patient)
    assert [link.account_id for link in team] == [second, clinic.clinician]
    carer = await clinic.phone_of(second, "Your people")
    await carer.open(f"/patients/{clinic.patient}", "Results are not shared")
    await changes(carer, "Stop being their caregiver", "Yes, stop")
    await carer.sees_heading("Nobody shares with you now")


async def test_a_patient_s_settings_are_there_after_a_reload(clinic):
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    await phone.tap("More")
    await phone.field("Largest").check()
    await phone.tap("Notifications")
    await phone.fill({"Your email": "patient@example.org"})
    await phone.field("Send me alerts by email").uncheck()
    await phone.tap("Save")
    await expect(phone.page.locator("#toasts")).to_have_text("Saved.")
    await phone.tap("Missed tests")
    await phone.field("Never").check()
    await changes(phone, "Save")

    await phone.page.reload()
    await expect(phone.field("Never")).to_be_checked()
    await expect(phone.page.locator("body")).to_have_css("font-size", "28px")
    await phone.tap("Back")
    await expect(phone.field("Your email")).to_have_value("patient@example.org")
    await expect(phone.field("Send me alerts by email")).not_to_be_checked()


async def test_a_clinician_signs_in_and_tends_a_record_and_its_probe(clinic):
    await clinic.enrol()
    await clinic.set_password("four unrelated words here")
    await clinic.sensor(clinic.patient, "Grid 7")
    await clinic.do(enrolment.register_clinician, "Test Colleague", "colleague@example.org")
    desktop, record = await clinic.device(DESKTOP), f"/patients/{clinic.patient}"
    await desktop.open("/sign-in", "Clinician sign-in")
    await desktop.fill({"Email": CLINICIAN_EMAIL, "Password": "not the password"})
    await desktop.tap("Sign in")
    await expect(desktop.page.get_by_role("alert")).to_be_visible()
    await desktop.fill({"Password": "four unrelated words here"})
    await desktop.tap("Sign in")
    await desktop.fill({"Find a patient": "nobody"})
    await desktop.sees_heading("Nobody by that name")

    await desktop.open(f"{record}/edit", "Baseline")
    await changes(desktop, "Start a new baseline", "Yes, start again")
    await desktop.tap("Details and baseline")
    await desktop.fill({"Name": "Renamed Patient"})
    await changes(desktop, "Save")
    assert (await clinic.system.store.query(get_patient, clinic.patient)).name == "Renamed Patient"

    await desktop.tap("Care team")
    await desktop.tap("Share with a colleague")
    await desktop.fill({"Colleague’s email": "colleague@example.org"})
    await desktop.field("Colleague’s email").press("Enter")
    await changes(desktop, "Remove Test Colleague", "Yes, remove")
    await desktop.open("/probes", "Enrol a probe")
    await changes(desktop, "Revoke Grid 7", "Yes, revoke")
    await desktop.sees("Withdrawn")


async def test_a_clinician_is_offered_only_what_a_clinician_may_do(clinic):
    await clinic.enrol()
    desktop = await clinic.desktop_of(clinic.clinician)
    await desktop.open(f"/patients/{clinic.patient}/care-team", "Care team")
    await desktop.sees("Test Caregiver")
    await desktop.sees("Only the patient can invite caregivers")
    await expect(desktop.page.locator("main a[href*='care-team/']")).to_have_count(0)
