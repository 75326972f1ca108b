"""One recording all the way: MQTT, the log, the agents, and HTTP as the patient."""

import asyncio
from functools import partial
from typing import Any

import aiohttp

from mobile_api.enrolment import invite
from myoclock.demo.cast import Guest, probe_for
from myoclock.server.system import System
from scoring.errors import InputError
from scoring.result import Result

POLL_S = 0.05


async def score_once(system: System, guest: Guest) -> Result:
    patient_id = await system.store.transact(guest.enrol)
    token = await system.store.transact(partial(invite, account_id=patient_id))
    async with await probe_for(system, patient_id) as probe:
        recording_id = await probe.send(guest.recording, guest.protocol)
    async with aiohttp.ClientSession(system.url, raise_for_status=True) as http:
        async with http.post("/api/v1/join", json={"token": token, "bearer": True}) as joined:
            http.headers["Authorization"] = f"Bearer {(await joined.json())['token']}"
        answer = await _settled(http, f"/api/v1/patients/{patient_id}/recordings/{recording_id}")
    if answer["status"] == "failed":
        raise InputError(answer["failure"])
    return Result.model_validate(answer["result"])


async def _settled(http: aiohttp.ClientSession, path: str) -> dict[str, Any]:
    while True:
        async with http.get(path) as response:
            answer: dict[str, Any] = await response.json()
        if answer["status"] in ("scored", "failed"):
            return answer
        await asyncio.sleep(POLL_S)
