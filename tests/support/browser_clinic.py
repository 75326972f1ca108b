"""The whole system for browser tests, with people, their devices and twins as their sensors."""

import asyncio
import itertools
import math
from datetime import date

import twin
from gateway.endpoint import Endpoint
from gateway.probe import Live, Probe
from gateway.tasks import running
from mobile_api import enrolment
from mobile_api.access.passwords import hash_password, set_password
from storage.enrolment import enrol_probe, pair_probe
from storage.projections.people import get_account
from tests.support.browser import DESKTOP, PHONE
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
        self.rests_afterwards = False  # goes on until it is stopped, as a real probe does
        self.ends_rest = False  # without being told to stop

    def source(self, protocol, purpose="test", muscle=None):
        return Live(self._pieces(protocol, purpose, {"muscle": muscle, **self.trial}))

    async def _pieces(self, protocol, purpose, options):
        if purpose != "contact-check":
            script = {"script": "calibration"} if purpose == "calibration" else {}
            for chunk in twin.stream(AGE_YEARS, protocol, 1, **options | script):
                while chunk.first_sample / chunk.recording.rate_hz >= self.hold_at_s:
                    await asyncio.sleep(0.02)
                yield chunk.recording
        if purpose == "contact-check" or self.rests_afterwards:
            rest = {"script": "rest", "duration_s": 10, "repetitions": None}
            for chunk in itertools.cycle(twin.stream(AGE_YEARS, protocol, 1, **options | rest)):
                yield chunk.recording
                await asyncio.sleep(REST_PACE_S)
                if self.ends_rest:
                    return

    def release(self):
        self.hold_at_s = math.inf


class Clinic:
    def __init__(self, system, pool, stack):
        self.system, self.url, self.devices = system, system.url, []
        self._pool, self._stack = pool, stack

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

    async def set_password(self, password):
        account = await self.system.store.query(get_account, self.clinician)
        await self.do(set_password, account, hash_password(password))

    async def link(self, account_id):
        return await link_for(self.system, account_id)

    async def device(self, size=PHONE):
        """Signed out and empty, though the app may be open on it already."""
        return await self._keep(self._pool.lent(self.url, size))

    async def new_phone(self, **options):
        """One that has yet to load the app. `options` are those of a Playwright context."""
        return await self._keep(self._pool.new(self.url, PHONE, **options))

    async def _keep(self, device):
        self.devices.append(await self._stack.enter_async_context(device))
        return self.devices[-1]

    async def phone_of(self, account_id, heading="Hello", size=PHONE):
        device = await self.device(size)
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
