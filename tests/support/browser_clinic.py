"""The whole system for browser tests, with people, their devices and twins as their sensors."""

import asyncio
import math
from datetime import date

import twin
from gateway.endpoint import Endpoint
from gateway.probe import Live, Probe
from gateway.tasks import running
from mobile_api import enrolment
from storage.enrolment import enrol_probe, pair_probe
from tests.support.browser import DESKTOP, PHONE, Device
from tests.support.system import link_for

AGE_YEARS = 72
PATIENT = "Test Patient"
CAREGIVER = "Test Caregiver"
CLINICIAN_EMAIL = "clinician@example.org"
REST_PACE_S = 0.25


class Sensor:
    """A probe on a twin. It sends as fast as it can, but waits at `hold_at_s` of an exercise."""

    def __init__(self, probe, pairing_code):
        self.probe, self.pairing_code = probe, pairing_code
        self.hold_at_s = math.inf
        self.trial = {}  # further options of the twin, such as its faults

    def source(self, protocol, purpose="test", muscle=None):
        script = {"contact-check": "rest", "calibration": "calibration"}.get(purpose)
        options = {"muscle": muscle, "script": script, **self.trial}
        if script == "rest":
            options["duration_s"] = 60
        return Live(self._paced(twin.stream(AGE_YEARS, protocol, 1, **options), script))

    async def _paced(self, chunks, script):
        for chunk in chunks:
            at_s = chunk.first_sample / chunk.recording.rate_hz
            # Rest has no end of its own, so it goes at about the pace of life.
            await asyncio.sleep(REST_PACE_S if script == "rest" and at_s > 1 else 0)
            while script != "rest" and at_s >= self.hold_at_s:
                await asyncio.sleep(0.02)
            yield chunk.recording

    def release(self):
        self.hold_at_s = math.inf


class Clinic:
    def __init__(self, system, browser, stack):
        self.system, self.url, self.devices = system, system.url, []
        self._browser, self._stack = browser, stack

    async def do(self, work, *args, **options):
        """Call `work(log, ...)` in a transaction."""
        return await self.system.store.transact(lambda log: work(log, *args, **options))

    async def enrol(self, name=PATIENT, caregiver=CAREGIVER):
        """Make a clinician, their patient and that patient's caregiver."""
        born = date(date.today().year - AGE_YEARS, 1, 1)
        self.clinician = await self.do(
            enrolment.register_clinician, "Test Clinician", CLINICIAN_EMAIL
        )
        self.patient = await self.do(
            enrolment.enrol_patient, name, born, sex="female", clinician_id=self.clinician
        )
        self.caregiver = await self.do(enrolment.add_caregiver, self.patient, caregiver)

    async def link(self, account_id):
        return await link_for(self.system, account_id)

    async def device(self, size=PHONE, **options):
        options = {"service_workers": "block", "locale": "en-GB"} | options
        context = await self._browser.new_context(viewport=size, **options)
        self._stack.push_async_callback(context.close)
        self.devices.append(Device(await context.new_page(), self.url))
        return self.devices[-1]

    async def phone_of(self, account_id, heading="Hello", **options):
        device = await self.device(**options)
        await device.open(await self.link(account_id), heading)
        return device

    async def desktop_of(self, clinician_id):
        return await self.phone_of(clinician_id, "Patients", size=DESKTOP)

    async def sensor(self, patient_id=None, label="Thigh sensor"):
        """A sensor that is switched on, and paired if a patient is named."""
        new = await self.do(enrol_probe, label)
        if patient_id:
            await self.do(pair_probe, new.probe_id, patient_id)
        endpoint = Endpoint.parse(self.system.mqtt_url, new.probe_id, new.secret)
        probe = await self._stack.enter_async_context(Probe(endpoint, battery_pct=82))
        sensor = Sensor(probe, new.pairing_code)
        obeying = probe.obey(lambda ask: sensor.source(ask.protocol, ask.purpose, ask.muscle))
        await self._stack.enter_async_context(running(obeying))
        await probe.ready()
        return sensor
