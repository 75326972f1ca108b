"""A running API with a small clinic, and clients that are signed in to it."""

import asyncio
import json
import time
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from datetime import date
from types import SimpleNamespace

import aiohttp

from gateway.files import ReadOptions, read_recording
from gateway.ingest import ingest
from gateway.mosquitto import password_line
from mobile_api import enrolment
from mobile_api.access.sessions import start_session
from mobile_api.config import Adapters, ApiConfig
from mobile_api.server import running_api
from storage.projections.people import get_account
from storage.store import Store
from tests.support.notifications import OFFLINE

PATIENT_NAME = "Q7X2 test patient"
PATIENT_EMAIL = "patient-q7x2@example.org"
CLINICIAN_EMAIL = "clinician@example.org"


class Clock:
    """The real time, until a test moves it."""

    def __init__(self):
        self.ahead_s = 0.0

    def __call__(self):
        return time.time() + self.ahead_s


@dataclass
class Answer:
    status: int
    headers: dict
    content: bytes

    @property
    def json(self):
        return json.loads(self.content)

    @property
    def fields(self):
        return set(self.json["fields"])


class Client:
    """A device. Paths that do not begin with a slash are under /api/v1."""

    def __init__(self, session, account_id=None):
        self.session, self.id = session, account_id

    async def call(self, method, path, body=None, **options):
        async with self.session.request(method, _url(path), json=body, **options) as response:
            return Answer(response.status, response.headers, await response.read())

    async def ok(self, method, path, body=None, **options):
        answer = await self.call(method, path, body, **options)
        assert answer.status < 300, answer.content
        return answer.json if answer.content else None

    async def get(self, path, **params):
        return await self.ok("GET", path, params=params)

    async def join(self, link):
        """Open a link as the app does: by cookie, with the CSRF token from then on."""
        answer = await self.call("POST", "join", {"token": link.rpartition("/")[2]})
        if answer.status == 200:
            self.id = answer.json["id"]
            self.session.headers["X-CSRF-Token"] = answer.json["csrf_token"]
        return answer

    @asynccontextmanager
    async def listening(self, patient_id, last_id=None):
        headers = {} if last_id is None else {"Last-Event-ID": str(last_id)}
        url = _url(f"patients/{patient_id}/live")
        async with self.session.get(url, headers=headers) as response:
            assert response.status == 200
            yield Stream(response)


def _url(path):
    return path if path.startswith("/") else f"/api/v1/{path}"


class Stream:
    def __init__(self, response):
        self._content = response.content

    async def next(self):
        """The next message, with .event, .data and .id; None once the stream has ended."""
        async with asyncio.timeout(60):
            while block := (await self._content.readuntil(b"\n\n")).decode():
                parts = dict(line.split(": ", 1) for line in block.split("\n") if ": " in line)
                if "event" in parts:
                    data = json.loads(parts["data"])
                    return SimpleNamespace(event=parts["event"], data=data, id=parts.get("id"))
        return None

    async def until(self, event):
        """The messages up to and with the next `event`, or up to the stream's end."""
        messages = []
        while message := await self.next():
            messages.append(message)
            if message.event == event:
                break
        return messages


class Clinic:
    """A clinician, their patient and that patient's caregiver. `path` is the patient's."""

    def __init__(self, store, url, stack):
        self.store, self.url, self.clock, self._stack = store, url, store.clock, stack

    async def populate(self):
        do = self.do
        self.clinician = await self.signed_in(
            await do(enrolment.register_clinician, "Test Clinician", CLINICIAN_EMAIL)
        )
        self.patient = await self.add_patient(PATIENT_NAME, email=PATIENT_EMAIL)
        self.caregiver = await self.add_caregiver("Test Caregiver")
        self.path = f"patients/{self.patient.id}"

    async def do(self, work, *args, **options):
        """Call `work(log, ...)` in a transaction."""
        return await self.store.transact(lambda log: work(log, *args, **options))

    async def add_patient(self, name, **options):
        options = {"sex": "female", "clinician_id": self.clinician.id} | options
        patient_id = await self.do(enrolment.enrol_patient, name, date(1944, 5, 17), **options)
        return await self.signed_in(patient_id)

    async def add_caregiver(self, name, **options):
        return await self.signed_in(
            await self.do(enrolment.add_caregiver, self.patient.id, name, **options)
        )

    async def signed_in(self, account_id):
        caller = await self.do(lambda log: start_session(log, get_account(log.db, account_id)))
        return self.device(account_id, Authorization=f"Bearer {caller.token}")

    def device(self, account_id=None, **headers):
        """A client that keeps cookies, and is signed in only if `headers` say so."""
        session = aiohttp.ClientSession(
            self.url,
            headers=headers,
            cookie_jar=aiohttp.CookieJar(unsafe=True),
            connector=aiohttp.TCPConnector(limit=0),
        )
        self._stack.push_async_callback(session.close)
        return Client(session, account_id)


def adapters(store, **readiness):
    async def intake(upload):
        recording = await asyncio.to_thread(
            read_recording, upload.path, ReadOptions(**upload.options)
        )
        return await ingest(
            store.append, recording, upload.protocol, upload.patient_id, upload.recorded_at
        )

    return Adapters(intake, password_line, readiness)


@asynccontextmanager
async def running_clinic(data, readiness=None, **config):
    async with AsyncExitStack() as stack:
        store = await stack.enter_async_context(Store(data, Clock()))
        api = running_api(
            store, ApiConfig(push_policy=OFFLINE, **config), adapters(store, **readiness or {})
        )
        server = await stack.enter_async_context(AsyncExitStack())
        clinic = Clinic(store, await server.enter_async_context(api), stack)
        clinic.stop_server = server.aclose
        await clinic.populate()
        yield clinic


def stored_bytes(data):
    """All the files of a data folder, end to end."""
    return b"".join(path.read_bytes() for path in data.rglob("*") if path.is_file())
