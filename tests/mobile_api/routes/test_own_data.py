"""Downloading and erasing."""

import base64
import io
import json
from zipfile import ZipFile

import numpy as np
import pytest

from gateway.files import read_recording
from storage.events.recordings import SamplesReceived
from storage.reading import iter_events
from tests.support.api import PATIENT_EMAIL, PATIENT_NAME, stored_bytes
from tests.support.api_records import EMG, SARC_F, add_alert, add_probe, add_test
from tests.support.notifications import Browser

NEW_NAME = "Renamed patient K4W9"
CARER_NAME, CARER_EMAIL = "Test patient's carer V8J3", "carer-v8j3@example.org"
ENDPOINT = "https://push.example.org/phone-q7x2"


@pytest.fixture
async def lived(clinic):
    """A patient who has used everything, beside another who shares their caregiver."""
    patient, path, phone = clinic.patient, clinic.path, clinic.device()
    clinic.other = await clinic.add_patient("Bystander")
    for one, name, email in ((clinic.other, "Neighbour", None), (patient, CARER_NAME, CARER_EMAIL)):
        terms = {"name": name, "email": email, "grants": ["results", "alerts"]}
        invited = await one.ok("POST", f"patients/{one.id}/caregivers", terms)
        await phone.join(invited["invitation"]["url"])
    await patient.ok("PUT", "me/push", Browser(ENDPOINT).subscription)
    await patient.ok("PUT", "me/notifications", {"push": True, "email": False})
    await patient.ok("PUT", path, {"name": NEW_NAME, "birth_date": "1944-05-18"})
    await patient.ok("POST", f"{path}/screenings", SARC_F)
    await clinic.do(add_probe, patient.id)
    clinic.recording_id = await clinic.do(add_test, patient.id)
    await phone.ok("POST", f"{path}/alerts/{await clinic.do(add_alert, patient.id)}/acknowledge")
    await phone.get("patients")
    await clinic.device().join((await clinic.clinician.ok("POST", f"{path}/invitation"))["url"])
    clinic.phone = phone
    return clinic


async def events_of(clinic, **which):
    return await clinic.store.query(lambda db: [one.event for one in iter_events(db, **which)])


async def download(clinic, name):
    answer = await clinic.patient.call("GET", f"{clinic.path}/{name}")
    assert answer.status == 200, answer.content
    assert answer.headers["Content-Disposition"].startswith("attachment")
    return answer.content


async def test_everything_holds_every_event_and_signal_and_no_key(lived, tmp_path):
    archive = ZipFile(io.BytesIO(await download(lived, "export/everything.zip")))
    text = archive.read("events.jsonl").decode()
    lines, stored = (
        map(json.loads, text.splitlines()),
        await events_of(lived, patient_id=lived.patient.id),
    )
    for line, event in zip(lines, stored, strict=True):
        assert line["type"] == type(event).__name__
        assert base64.b64decode(line.get("payload", "")) == getattr(event, "payload", b"")
    assert PATIENT_NAME in text
    assert not any(
        word in text for word in ("hash", "session_id", ENDPOINT, "Bystander", "Neighbour")
    )
    (signal,) = [name for name in archive.namelist() if name.endswith(".bdf")]
    read_back = read_recording(archive.extract(signal, tmp_path)).read(0, EMG.shape[1])
    np.testing.assert_allclose(read_back, EMG, atol=1e-3)
    assert lived.recording_id in archive.read("scores.csv").decode()


async def test_each_export_holds_the_recording(lived, tmp_path):
    bundle = json.loads(await download(lived, "export/fhir.json"))
    assert {one["resource"]["resourceType"] for one in bundle["entry"]} >= {
        "Patient",
        "Observation",
    }
    assert lived.recording_id.encode() in await download(lived, "export/scores.csv")
    names = ZipFile(io.BytesIO(await download(lived, "export/bids.zip"))).namelist()
    assert "dataset_description.json" in names
    assert sum(name.endswith("_emg.bdf") for name in names) == 1
    recording = f"recordings/{lived.recording_id}"
    assert len((await download(lived, f"{recording}/features.csv")).splitlines()) == 2
    (tmp_path / "signal.bdf").write_bytes(await download(lived, f"{recording}/signal.bdf"))
    assert read_recording(tmp_path / "signal.bdf").names == ("RF",)


async def test_a_patient_with_no_recording_can_still_download_everything(clinic):
    archive = ZipFile(io.BytesIO(await download(clinic, "export/everything.zip")))
    assert PATIENT_NAME.encode() in archive.read("events.jsonl")
    assert (await clinic.patient.call("GET", f"{clinic.path}/export/bids.zip")).status == 409


def tables(log):
    names = [table for projection in log.projections for table in projection.tables]
    return {name: sorted(map(repr, log.db.execute(f"SELECT * FROM {name}"))) for name in names}


def tables_before_and_after_a_rebuild(log):
    before = tables(log)
    log.rebuild()
    return before, tables(log)


async def test_after_erasure_nothing_of_the_patient_is_in_any_file(lived):
    (frame, *_) = await events_of(lived, types=[SamplesReceived])
    words = (PATIENT_NAME, NEW_NAME, PATIENT_EMAIL, CARER_NAME, CARER_EMAIL, ENDPOINT, "1944-05-18")
    traces = [frame.payload[64:96], lived.recording_id.encode(), *map(str.encode, words)]
    before = stored_bytes(lived.store.data)
    assert [trace for trace in traces if trace not in before] == []

    await lived.patient.ok("DELETE", lived.path)

    after = stored_bytes(lived.store.data)
    assert [trace for trace in traces if trace in after] == []
    assert (await lived.patient.call("GET", "me")).status == 401
    assert (await lived.clinician.call("GET", lived.path)).status == 404
    assert [one["name"] for one in (await lived.phone.get("patients"))["patients"]] == ["Bystander"]
    live, rebuilt = await lived.do(tables_before_and_after_a_rebuild)
    assert live == rebuilt
    assert lived.patient.id not in repr(live)
