"""The whole system in this process, on free loopback ports."""

from contextlib import asynccontextmanager
from datetime import date
from functools import partial

import aiohttp

from mobile_api.enrolment import enrol_patient, invite, join_link
from myoclock.demo.cast import probe_for
from myoclock.server.system import System
from myoclock.settings import standalone_settings
from tests.support.notifications import OFFLINE
from tests.support.waiting import eventually

__all__ = ["link_for", "new_patient", "probe_for", "result_over_http", "signed_in", "whole_system"]


def whole_system(data, **settings):
    """An async context manager with .url, .mqtt_url and .store."""
    return System(standalone_settings(data=data, port=0, mqtt_port=0, **settings), OFFLINE)


async def new_patient(system, born=date(1950, 1, 1), **details):
    enrol = partial(enrol_patient, name="Simulated patient", birth_date=born, **details)
    return await system.store.transact(partial(enrol, simulated=True))


async def link_for(system, account_id):
    token = await system.store.transact(partial(invite, account_id=account_id))
    return join_link(system.url, token)


@asynccontextmanager
async def signed_in(system, account_id):
    """An HTTP session of that account."""
    token = await system.store.transact(partial(invite, account_id=account_id))
    async with aiohttp.ClientSession(system.url) as http:
        async with http.post("/api/v1/join", json={"token": token, "bearer": True}) as joined:
            http.headers["Authorization"] = f"Bearer {(await joined.json())['token']}"
        yield http


async def result_over_http(http, patient_id, recording_id):
    async def scored():
        async with http.get(f"/api/v1/patients/{patient_id}/recordings/{recording_id}") as response:
            answer = await response.json()
        assert answer.get("status") != "failed", answer
        return answer.get("status") == "scored" and answer["result"]

    return await eventually(scored)
