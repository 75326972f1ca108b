"""What the app keeps on a phone, and when it lets go of it."""

import json

import pytest
from playwright.async_api import expect

from mobile_api import enrolment
from myoclock.demo_clinic import seed_clinic
from tests.support.waiting import eventually

pytestmark = pytest.mark.asyncio(loop_scope="session")

NOTIFICATIONS = """async () => {
  const shown = await (await navigator.serviceWorker.ready).getNotifications();
  return shown.map(({ title, body, data }) => ({ title, body, url: data.url }));
}"""


async def installed_phone(clinic, account_id, **options):
    phone = await clinic.new_phone(service_workers="allow", **options)
    await phone.open(await clinic.link(account_id), "Hello")
    await eventually(lambda: phone.page.evaluate("Boolean(navigator.serviceWorker.controller)"))
    return phone


async def test_the_last_results_open_offline_until_the_patient_signs_out(clinic):
    patient = (await seed_clinic(clinic.system.store)).patients[0]
    phone = await installed_phone(clinic, patient.id)
    likely = await phone.text("Likely between").inner_text()

    await phone.page.context.set_offline(True)
    assert (await phone.page.reload()).from_service_worker
    await phone.sees("This is a copy, saved today")
    await phone.sees(likely)

    await phone.page.context.set_offline(False)
    await expect(phone.text("This is a copy")).to_have_count(0)
    await phone.tap("More")
    await phone.tap("Sign out")
    await phone.tap("Yes, sign out")
    await phone.sees_heading("How to join")
    assert await phone.stored() == "[{},{}]"


async def test_a_phone_that_the_clinic_signed_out_forgets_its_results(clinic):
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    desktop = await clinic.desktop_of(clinic.clinician)
    assert "Test Patient" in await phone.stored()
    await desktop.open(f"/patients/{clinic.patient}/invitation", "Lost phone")
    await desktop.tap("Sign out all their devices")
    await desktop.tap("Yes, sign them out")
    await phone.sees_heading("How to join")
    assert await phone.stored() == "[{},{}]"


async def test_a_caregiver_s_phone_keeps_no_record_and_loses_the_page_with_the_access(clinic):
    await clinic.enrol()
    carer = await clinic.phone_of(clinic.caregiver, "Your people")
    await carer.open(f"/patients/{clinic.patient}", "Test Patient")
    assert "Test Patient" not in await carer.stored()
    await clinic.do(enrolment.end_care, clinic.patient, clinic.caregiver)
    await expect(carer.page.get_by_role("heading", name="Test Patient")).to_have_count(0)


async def test_the_app_is_installable_and_its_worker_shows_a_push(clinic):
    await clinic.enrol()
    phone = await installed_phone(clinic, clinic.patient, permissions=["notifications"])
    devtools, workers = await phone.page.context.new_cdp_session(phone.page), []
    assert (await devtools.send("Page.getAppManifest"))["errors"] == []
    obstacles = (await devtools.send("Page.getInstallabilityErrors"))["installabilityErrors"]
    assert {obstacle["errorId"] for obstacle in obstacles} <= {"in-incognito"}

    devtools.on(
        "ServiceWorker.workerRegistrationUpdated", lambda e: workers.extend(e["registrations"])
    )
    await devtools.send("ServiceWorker.enable")
    [worker, *_] = await eventually(lambda: workers)
    push = {"title": "Myoclock", "body": "Recent results need a look.", "url": "/#/alerts"}
    delivery = {"origin": clinic.url, "registrationId": worker["registrationId"]}
    await devtools.send("ServiceWorker.deliverPushMessage", delivery | {"data": json.dumps(push)})
    assert await eventually(lambda: phone.page.evaluate(NOTIFICATIONS)) == [push]
