"""Downloads of a record that lacks samples, or holds a damaged event."""

import io
from zipfile import ZipFile

from storage.events.base import new_id
from storage.events.recordings import RecordingScored
from tests.support.api_records import add_test
from tests.support.care_circle import result
from tests.support.damage import damage


async def test_a_score_without_samples_does_not_stop_the_bids_export(clinic):
    """The demo's patients have such scores for a history."""
    patient = clinic.patient
    bare = RecordingScored(patient_id=patient.id, recording_id=new_id(), result=result(70))
    await clinic.store.append([bare])
    refused = await patient.call("GET", f"{clinic.path}/export/bids.zip")
    assert refused.status == 409
    assert "no scored test with samples" in refused.json["message"]
    await clinic.do(add_test, patient.id)
    response = await patient.call("GET", f"{clinic.path}/export/bids.zip")
    names = ZipFile(io.BytesIO(response.content)).namelist()
    assert sum(name.endswith("_emg.bdf") for name in names) == 1


async def test_a_download_names_the_patients_damaged_event(clinic):
    await clinic.do(add_test, clinic.patient.id)
    position = damage(clinic.store.data, "SamplesReceived")
    refused = await clinic.patient.call("GET", f"{clinic.path}/export/everything.zip")
    assert refused.status == 409
    assert f"SamplesReceived at position {position}" in refused.json["message"]
