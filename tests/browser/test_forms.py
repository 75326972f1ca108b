import zipfile

import pytest
from playwright.async_api import expect

from storage.projections.people import get_patient
from storage.projections.screenings import screenings_of
from tests.support.browser_audits import layout_faults

pytestmark = pytest.mark.asyncio(loop_scope="session")

HOSTILE = "<img src=x onerror=alert(1)>&amp;\"'" + "W" * 40


async def saved_answers(clinic):
    [screening] = await clinic.system.store.query(screenings_of, clinic.patient, 10)
    return screening.answers.model_dump(exclude_none=True)


async def answer(phone, choice, then="Next"):
    await phone.field(choice).check()
    await phone.tap(then)


async def test_a_refused_form_keeps_what_was_typed_and_marks_the_field(clinic):
    await clinic.enrol()
    desktop = await clinic.desktop_of(clinic.clinician)
    await desktop.open(f"/patients/{clinic.patient}/measures", "Enter measures")
    await desktop.fill({"Grip strength, kg": "15,5", "ASM, kg": "14,2", "Height, m": "165"})
    await desktop.field("Unable: Timed Up and Go, s").check()
    await desktop.tap("Save")

    height = desktop.field("Height, m")
    await expect(height).to_have_attribute("aria-invalid", "true")
    await expect(height).to_be_focused()
    assert "2.5" in await desktop.page.locator(".field-error:visible").inner_text()
    await expect(desktop.field("Grip strength, kg")).to_have_value("15,5")

    await height.fill("1,65")
    await desktop.tap("Save")
    await desktop.sees("Severe sarcopenia")
    measured = {"grip_kg": 15.5, "asm_kg": 14.2, "height_m": 1.65, "tug_s": "unable"}
    assert await saved_answers(clinic) == {"kind": "measures", **measured}


async def test_an_upload_asks_for_the_exercise_and_a_missing_rate(clinic, recordings):
    await clinic.enrol()
    desktop = await clinic.desktop_of(clinic.clinician)
    await desktop.open(f"/patients/{clinic.patient}/upload", "Upload a file")
    await desktop.field("Recording").set_input_files(recordings / "knee-extension-injured.txt")
    await desktop.tap("Upload and score")
    await desktop.sees("Please choose one answer.")

    await desktop.field("Repeated contractions").check()
    await desktop.tap("Upload and score")
    await desktop.sees("Give one in Hz in this field.")

    await desktop.fill({"Sampling rate, Hz": "1000"})
    await desktop.tap("Upload and score")
    await desktop.sees_heading("No fatigue score this time")
    await desktop.sees("From a file: check the exercise")
    await desktop.tap("Upload a file")
    await desktop.sees_heading("Upload a file")


async def test_sarc_f_keeps_its_answers_through_going_back_and_a_lost_connection(clinic):
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    await phone.tap("Answer the questions")
    await phone.tap("Next")
    await phone.sees("Please choose one answer")
    await answer(phone, "A little hard")
    await phone.tap("Previous question")
    await phone.tap("Next")
    for choice in ("Not hard", "A little hard", "Very hard, or I cannot"):
        await answer(phone, choice)
    await phone.page.context.set_offline(True)
    await answer(phone, "1 to 3 times", "Finish")
    await phone.sees("Myoclock cannot be reached")
    await phone.page.context.set_offline(False)
    await phone.tap("Finish")

    await phone.sees("5 of 10 points")
    points = {"lifting": 1, "walking": 0, "rising": 1, "stairs": 2, "falls": 1}
    assert await saved_answers(clinic) == {"kind": "sarc-f", **points}


async def test_the_long_ipaq_skips_work_and_adds_hours_to_minutes(clinic):
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    await phone.open("/ipaq-long", "Your week in detail")
    await answer(phone, "No")
    await answer(phone, "0")
    await phone.field("4").check()
    await phone.fill({"Hours": "1,5", "Minutes": "10"})
    await phone.tap("Next")
    for _ in range(6):
        await answer(phone, "0")
    await phone.fill({"Hours": "8"})
    await phone.tap("Finish")

    await phone.sees("1,320 MET-minutes")
    answers = await saved_answers(clinic)
    assert answers["transport_walking"] == {"days": 4, "minutes": 100}
    assert answers["sitting_minutes"] == 480


async def test_a_hostile_name_stays_text_and_in_its_box_for_every_role(clinic):
    await clinic.enrol(HOSTILE, caregiver=HOSTILE)
    record = f"/patients/{clinic.patient}"
    carer = await clinic.phone_of(clinic.caregiver, "Your people")
    desktop = await clinic.desktop_of(clinic.clinician)
    phone = await clinic.phone_of(clinic.patient)
    visits = {
        carer: {"/": "Your people", record: "No sensor test yet", "/more": "More"},
        desktop: {"/": "Patients", record: "Set-up", f"{record}/summary": "Open alerts"},
        phone: {"/": "Hello", "/care-team": "My caregivers", "/accesses": "Who looked"},
    }
    for device, headings in visits.items():
        for path, heading in headings.items():
            await device.open(path, heading)
            await device.sees(HOSTILE)
            await expect(device.page.locator("main img")).to_have_count(0)
            assert await layout_faults(device) == []


async def test_a_patient_downloads_everything_and_is_erased_only_after_typing_the_word(clinic):
    await clinic.enrol()
    phone = await clinic.phone_of(clinic.patient)
    await phone.open("/my-data", "My data")
    async with phone.page.expect_download() as download:
        await phone.tap("Download everything")
    with zipfile.ZipFile(await (await download.value).path()) as archive:
        assert any(b"Test Patient" in archive.read(name) for name in archive.namelist())

    await phone.tap("Erase my data")
    await phone.fill({"To be sure, type the word ERASE": "yes"})
    await phone.tap("Erase everything")
    await phone.sees("Type ERASE to go on")
    assert await clinic.system.store.query(get_patient, clinic.patient)
    assert "Test Patient" in await phone.stored()

    await phone.fill({"To be sure, type the word ERASE": "erase"})
    await phone.tap("Erase everything")
    await phone.sees_heading("Your data is erased")
    assert await clinic.system.store.query(get_patient, clinic.patient) is None
    assert await phone.stored() == "[{},{}]"
