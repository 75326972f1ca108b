"""A backup of each released format, with every kind of event, must open whole. Never edit one."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import aiohttp
import numpy as np
import pytest

from storage.assembly import assemble
from storage.backup import restore
from storage.log import EventLog
from storage.projections.scores import get_result
from storage.reading import iter_events
from tests.support.system import whole_system

ARCHIVES = sorted((Path(__file__).parent / "formats").glob("*.zip"))
RECORDING = "1" * 32


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.stem)
def archive(request, tmp_path):
    restore(request.param, tmp_path / "data")
    return request.param


def holds(now, then):
    """Whether every stored value is still there. Keys may have been added."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def test_every_event_reads_back_whole(archive, tmp_path):
    with zipfile.ZipFile(archive) as zipped:
        untouched = zipped.extract("myoclock.db", tmp_path / "untouched")
    with closing(sqlite3.connect(untouched)) as db:
        rows = db.execute("SELECT type, version, data FROM events ORDER BY position").fetchall()
    with EventLog(tmp_path / "data") as log:
        log.rebuild()
        events = [logged.event for logged in iter_events(log.db)]
    assert len({kind for kind, _, _ in rows}) >= 46
    for event, (kind, version, data) in zip(events, rows, strict=True):
        stored = json.loads(data)
        expected = stored if version == event.version else event.upcast(version, stored)
        assert type(event).__name__ == kind
        assert holds(json.loads(event.model_dump_json()), expected), kind


def test_samples_and_scores_are_as_they_were(archive, tmp_path):
    with EventLog(tmp_path / "data") as log:
        recording, protocol = assemble(log.db, RECORDING).recording()
        assert get_result(log.db, RECORDING).scores.mfa.years == 60.3
    assert (protocol, recording.samples) == ("sit-to-stand", 27000)
    assert np.abs(recording.read()).sum() == 1553192.0


async def test_the_clinician_still_signs_in(archive, tmp_path):
    credential = {"email": "c@example.org", "password": "format one password"}
    jar = aiohttp.CookieJar(unsafe=True)
    async with (
        whole_system(tmp_path / "data") as system,
        aiohttp.ClientSession(system.url, cookie_jar=jar, raise_for_status=True) as http,
    ):
        (await http.post("/api/v1/sign-in", json=credential)).release()
        async with http.get("/api/v1/patients") as response:
            assert "Simulated patient" in await response.text()
