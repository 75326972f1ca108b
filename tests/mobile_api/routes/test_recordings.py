from mobile_api.routes import results
from storage.events.calibration import CalibrationRecorded
from storage.events.recordings import RecordingRequested, RecordingScored, RecordingStopRequested
from storage.reading import read_events
from tests.support.api_records import add_probe, add_test, window
from tests.support.care_circle import result


async def order(clinic, **body):
    body = {"protocol": "sit-to-stand"} | body
    return await clinic.patient.call("POST", f"{clinic.path}/recordings", body)


async def logged(clinic, kind):
    return [one.event for one in await clinic.store.query(read_events, types=[kind])]


async def test_a_test_needs_a_probe_that_is_paired_and_online(clinic):
    assert "paired" in (await order(clinic)).json["message"]
    await clinic.do(add_probe, clinic.patient.id, online=False)
    assert "not connected" in (await order(clinic)).json["message"]
    other = await clinic.add_patient("Other")
    theirs = await clinic.do(add_probe, other.id)
    assert (await order(clinic, probe_ids=[theirs.probe_id])).fields == {"probe_ids"}
    assert await logged(clinic, RecordingRequested) == []


async def test_several_probes_are_named_each_with_a_muscle(clinic):
    ids = [(await clinic.do(add_probe, clinic.patient.id)).probe_id for _ in range(2)]
    assert (await order(clinic)).fields == {"probe_ids"}
    assert (await order(clinic, probe_ids=ids, muscles=["a", "b", "c"])).fields == {"muscles"}
    await order(clinic, probe_ids=ids, muscles=["Tibialis anterior", "RF"])
    await order(clinic, probe_ids=ids)
    assert [one.muscles for one in await logged(clinic, RecordingRequested)] == [
        ("tibialis", "rectus-femoris"),
        ("rectus-femoris", "rectus-femoris"),
    ]


async def test_a_new_recording_stops_the_one_on_its_probe(clinic):
    probe = await clinic.do(add_probe, clinic.patient.id)
    check = (await order(clinic, purpose="contact-check")).json["id"]
    test = (await order(clinic)).json["id"]
    ended = await clinic.do(add_test, clinic.patient.id)
    for recording_id in (test, ended):
        await clinic.patient.ok("POST", f"{clinic.path}/recordings/{recording_id}/stop")
    stops = await logged(clinic, RecordingStopRequested)
    assert [(one.recording_id, one.probe_ids) for one in stops] == [
        (check, (probe.probe_id,)),
        (test, (probe.probe_id,)),
    ]


async def test_a_superseding_result_stands_and_the_earlier_is_kept(clinic):
    recording_id = await clinic.do(add_test, clinic.patient.id, 70)
    ids = {"patient_id": clinic.patient.id, "recording_id": recording_id}
    await clinic.store.append([RecordingScored(**ids, result=result(75), frames=99)])
    shown = await clinic.patient.get(f"{clinic.path}/recordings/{recording_id}")
    assert shown["result"] == result(75).model_dump(mode="json")
    assert [one["mfa_years"] for one in (shown["headline"], *shown["earlier"])] == [75, 70]


async def test_a_calibration_is_shown_and_a_failed_one_gives_its_advice(clinic):
    good = {"unit": "uV", "channels": [{"name": "RF", "muscle": "", "baseline": 4, "mvc": 300}]}
    shown = []
    for outcome in ({"calibration": good}, {"reason": "Push harder."}):
        recording_id = await clinic.do(add_test, clinic.patient.id)
        ids = {"patient_id": clinic.patient.id, "recording_id": recording_id}
        await clinic.store.append([CalibrationRecorded(**ids, frames=3, **outcome)])
        shown.append(await clinic.patient.get(f"{clinic.path}/recordings/{recording_id}"))
    assert [(one["status"], one["failure"], one["calibration"]) for one in shown] == [
        ("scored", None, good),
        ("failed", "Push harder.", None),
    ]
    in_force = await clinic.patient.get(f"{clinic.path}/calibration")
    assert (in_force["recording_id"], in_force["channels"]) == (shown[0]["id"], good["channels"])


async def test_recordings_come_newest_first_in_pages(clinic):
    ids = [await clinic.do(add_test, clinic.patient.id, at=1.7e9 + n) for n in range(4)]
    page = await clinic.patient.get(f"{clinic.path}/recordings", limit=2, offset=1)
    assert [one["id"] for one in page] == [ids[2], ids[1]]


async def test_long_curves_are_thinned(clinic, monkeypatch):
    monkeypatch.setattr(results, "MAX_CURVE_POINTS", 4)
    recording_id = await clinic.do(add_test, clinic.patient.id)
    await clinic.store.append([window(clinic.patient.id, recording_id, n) for n in range(1, 12)])
    points = await clinic.patient.get(f"{clinic.path}/recordings/{recording_id}/curves")
    assert [point["start_s"] for point in points] == [0, 0.75, 1.5, 2.25]


async def test_a_probe_goes_from_enrolment_through_pairing_to_revocation(clinic):
    new = await clinic.clinician.ok("POST", "probes", {"label": "Left thigh"})
    assert new["mosquitto_line"].startswith(f"{new['probe_id']}:")
    code, other = {"code": new["pairing_code"].lower()}, await clinic.add_patient("Other")
    assert (await clinic.patient.ok("POST", f"{clinic.path}/probes", code))["label"] == "Left thigh"
    assert (await other.call("POST", f"patients/{other.id}/probes", code)).status == 409
    await clinic.patient.ok("DELETE", f"{clinic.path}/probes/{new['probe_id']}")
    await other.ok("POST", f"patients/{other.id}/probes", code)
    await clinic.clinician.ok("DELETE", f"probes/{new['probe_id']}")
    (shown,) = await clinic.clinician.get("probes")
    assert (shown["patient_id"], shown["revoked"]) == (other.id, True)


async def test_pairing_codes_cannot_be_guessed_at_length(clinic):
    path = f"{clinic.path}/probes"
    answers = [await clinic.patient.call("POST", path, {"code": f"{n}"}) for n in range(11)]
    assert [answer.status for answer in answers] == [422] * 10 + [429]
    assert answers[0].fields == {"code"}
