"""Walks through every screen of the app. Each tour yields (device, name) at each stop."""

import re

import twin
from myoclock.demo_clinic import seed_clinic
from storage.export.signals import write_recording


async def reach_contact_check(phone, exercise="muscle-age"):
    await phone.open(f"/guide/{exercise}", "What you will do")
    await phone.tap("Next")
    await phone.tap("The sensor is on")


async def _visit(device, stops):
    for name, path, heading in stops:
        await device.open(path, heading)
        yield device, name


async def newcomer(clinic, folder):
    phone = await clinic.device()
    stops = [
        ("welcome", "/", "How to join"),
        ("link-spent", "/join/no-such-link", "This link no longer works"),
        ("erased", "/erased", "Your data is erased"),
        ("sign-in", "/sign-in", "Clinician sign-in"),
    ]
    async for stop in _visit(phone, stops):
        yield stop
    await clinic.enrol()
    await phone.open(await clinic.link(clinic.patient), "Hello")
    yield phone, "home-empty"
    stops = [
        ("no-sensor", "/guide/muscle-age", "This test needs a sensor"),
        ("no-alerts", "/alerts", "No open alerts"),
        ("not-found", "/nowhere", "Not available"),
        ("tests", "/tests", "No sensor needed"),
        ("sarc-f", "/sarc-f", "Everyday strength"),
        ("ipaq-long", "/ipaq-long", "Your week in detail"),
    ]
    async for stop in _visit(phone, stops):
        yield stop
    await phone.open("/ipaq-short", "Your active week")
    await phone.field("3").check()
    await phone.tap("Next")
    await phone.sees("Fill in the hours")
    yield phone, "ipaq-short"
    await phone.open("/chair-test", "Timed chair test")
    yield phone, "chair-test"
    await phone.tap("Start the countdown")
    await phone.sees("Go!")
    yield phone, "chair-stopwatch"
    await phone.tap("Stop")
    await phone.fill({"Seconds for five rises": "16,5"})
    yield phone, "chair-time"
    await phone.tap("Save")
    await phone.sees_heading("Result")
    yield phone, "chair-result"
    await phone.page.context.set_offline(True)
    await phone.open("/accesses", "No connection")
    yield phone, "offline"
    await phone.open("/", "Hello")
    await phone.sees("This is a copy")
    yield phone, "offline-copy"


async def patient_settings(clinic, folder):
    demo = await seed_clinic(clinic.system.store)
    declining = next(patient for patient in demo.patients if patient.course == "declining")
    await clinic.sensor(declining.id)
    caregiver = await clinic.phone_of(demo.caregiver_id, "Your people")
    yield caregiver, "caregiver-people"
    await caregiver.open(f"/patients/{declining.id}", "Muscle age")
    yield caregiver, "caregiver-person"
    await caregiver.open("/alerts", "Alerts")
    await caregiver.tap("Snooze")
    yield caregiver, "caregiver-alerts"
    phone = await clinic.phone_of(declining.id)
    stops = [
        ("alerts", "/alerts", "Alerts"),
        ("history", "/history", "With the sensor"),
        ("more", "/more", "More"),
        ("sensors", "/sensors", "Thigh sensor"),
        ("accesses", "/accesses", "Who looked"),
        ("notifications", "/notifications", "By email"),
        ("missed-tests", "/alert-settings", "Missed tests"),
        ("devices", "/another-device", "Lost a device?"),
        ("my-data", "/my-data", "Download everything"),
        ("erase", "/erase", "What happens"),
        ("caregivers", "/care-team", "My caregivers"),
        ("caregiver-edit", f"/care-team/{demo.caregiver_id}", "Simulated caregiver"),
    ]
    async for stop in _visit(phone, stops):
        yield stop
    await phone.tap("Remove this caregiver")
    await phone.sees_heading("Remove Simulated caregiver?")
    yield phone, "confirmation"
    await phone.open("/care-team/new", "Invite a caregiver")
    await phone.fill({"Their name": "Second caregiver"})
    await phone.tap("Make the invitation")
    await phone.sees_heading("Show this to")
    yield phone, "invitation"


async def guided_test(clinic, folder):
    patient = (await seed_clinic(clinic.system.store)).patients[0]
    sensor = await clinic.sensor(patient.id)
    phone = await clinic.phone_of(patient.id)
    yield phone, "home"
    await phone.open("/guide/muscle-age", "What you will do")
    yield phone, "guide"
    await phone.tap("Next")
    yield phone, "placement"
    sensor.trial, sensor.hold_at_s = {"faults": ["dead:12"]}, 12
    await phone.tap("The sensor is on")
    await phone.sees("Good contact")
    yield phone, "contact"
    await phone.tap("Start")
    await phone.sees(re.compile("^[23]$"))
    await phone.sees("rises")
    yield phone, "live"
    await phone.open("/", "Recording now")
    yield phone, "home-live"
    await phone.tap("Open")
    await phone.sees("rises")
    sensor.release()
    await phone.sees_heading("This test")
    yield phone, "result"
    sensor.trial = {"script": "rest", "duration_s": 6}
    await sensor.probe.send(sensor.source("sit-to-stand"), "sit-to-stand")
    await phone.open("/", "No muscle age this time")
    yield phone, "withheld"
    sensor.trial, sensor.hold_at_s = {"grid": "bipolar"}, 10
    await reach_contact_check(phone, "calibration")
    await phone.tap("Start")
    await phone.sees("Push as hard")
    yield phone, "calibration"
    sensor.release()
    await phone.sees_heading("Calibration saved")
    yield phone, "calibration-saved"


async def clinician(clinic, folder):
    demo = await seed_clinic(clinic.system.store)
    declining = next(patient for patient in demo.patients if patient.course == "declining")
    await clinic.sensor(declining.id, "Grid 7")
    desktop, record = await clinic.desktop_of(demo.clinician_id), f"/patients/{declining.id}"
    yield desktop, "clinic-list"
    stops = [
        ("clinic-record", record, "Sarcopenia stage"),
        ("clinic-summary", f"{record}/summary", "Muscle health summary"),
        ("clinic-details", f"{record}/edit", "Baseline"),
        ("clinic-invitation", f"{record}/invitation", "Joining code"),
        ("clinic-enrol", "/enrol", "Enrol a patient"),
        ("clinic-password", "/password", "Your password"),
        ("clinic-team", f"{record}/care-team", "Care team"),
        ("clinic-measures", f"{record}/measures", "Enter measures"),
    ]
    async for stop in _visit(desktop, stops):
        yield stop
    await desktop.fill({"ASM, kg": "18,5"})
    await desktop.tap("Save")
    await desktop.sees_heading("Sarcopenia stage")
    yield desktop, "clinic-stage"
    await desktop.open("/probes", "Enrol a probe")
    await desktop.fill({"Label": "Grid 8"})
    await desktop.tap("Enrol the probe")
    await desktop.sees("Shown only once")
    yield desktop, "clinic-probes"
    write_recording(twin.run(declining.next_trial()).recording, folder / "test.bdf")
    await desktop.open(f"{record}/upload", "Upload a file")
    await desktop.field("Recording").set_input_files(folder / "test.bdf")
    await desktop.field("Sit-to-stand").check()
    await desktop.tap("What the file does not say")
    yield desktop, "clinic-upload"
    await desktop.tap("Upload and score")
    await desktop.sees_heading("Maps of the grid")
    await desktop.tap("For comparison")
    await desktop.sees("much less accurate")
    yield desktop, "clinic-recording"


TOURS = [newcomer, patient_settings, guided_test, clinician]
