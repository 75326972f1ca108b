import asyncio

import pytest

from mobile_api.routes import uploads
from storage.assembly import assemble
from tests.support.api import running_clinic
from tests.support.api_records import CSV, EMG
from tests.support.waiting import eventually

BARE = "".join(f"{value:.3f};{-value:.3f}\n" for value in EMG[0]).replace(".", ",").encode()


async def upload(clinic, data, **query):
    params = {"protocol": "cyclic"} | query
    return await clinic.clinician.call("POST", f"{clinic.path}/uploads", data=data, params=params)


def leftovers(clinic):
    return list((clinic.store.data / "transfers").rglob("*"))


async def test_an_upload_takes_the_options_of_analyze(clinic):
    options = {"rate_hz": "1000,5", "unit": "mV", "channels": "2", "muscle": "RF", "grid": ""}
    made = (await upload(clinic, BARE, recorded_at=1_700_000_000, **options)).json
    recording, protocol = (await clinic.store.query(assemble, made["id"])).recording()
    assert (made["status"], made["started_at"], protocol) == ("scoring", 1.7e9, "cyclic")
    assert (recording.rate_hz, recording.muscles) == (1000.5, ("rectus-femoris",))
    assert recording.read(0, 600) == pytest.approx(-1000 * EMG, abs=0.51)
    assert leftovers(clinic) == []


@pytest.mark.parametrize(
    ("data", "query", "field"),
    [
        (BARE, {}, "rate_hz"),
        (CSV, {"rate_hz": "nan"}, "rate_hz"),
        (CSV, {"unit": "furlongs"}, "unit"),
        (CSV, {"grid": "big"}, "grid"),
        (CSV, {"channels": "9"}, "channels"),
        (CSV, {"protocol": "jumping"}, "protocol"),
        (CSV, {"recorded_at": "1e300"}, "recorded_at"),
        (b"", {}, "file"),
        (bytes(range(256)) * 9, {"filename": "../../a\\b.bin"}, "file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
async def test_a_refusal_names_the_field_and_nothing_is_kept(clinic, data, query, field):
    answer = await upload(clinic, data, **query)
    assert (answer.status, answer.fields) == (422, {field})
    assert str(clinic.store.data) not in answer.json["message"]
    assert "--" not in answer.json["message"]
    assert await clinic.patient.get(f"{clinic.path}/recordings") == []
    assert leftovers(clinic) == []


async def test_a_file_over_the_limit_is_refused_with_or_without_a_stated_length(tmp_path):
    async def chunks():
        yield CSV

    async with running_clinic(tmp_path, max_upload_bytes=len(CSV) - 1) as clinic:
        assert [(await upload(clinic, data)).status for data in (CSV, chunks())] == [413, 413]
        assert (await upload(clinic, CSV[:-20])).status == 201


async def test_an_upload_leaves_room_on_the_disk(clinic, monkeypatch):
    monkeypatch.setattr(uploads, "KEPT_FREE_BYTES", 2**62)
    assert "no room" in (await upload(clinic, CSV)).json["message"]


async def test_an_upload_reaches_the_disk_as_it_comes_and_a_broken_one_is_removed(clinic):
    async def stalling():
        yield CSV * 20
        await asyncio.Event().wait()

    sending = asyncio.create_task(upload(clinic, stalling()))
    await eventually(lambda: any(p.is_file() and p.stat().st_size for p in leftovers(clinic)))
    sending.cancel()
    await eventually(lambda: not leftovers(clinic))
    assert await clinic.patient.get(f"{clinic.path}/recordings") == []


async def test_a_refusal_calls_an_option_as_the_form_does(clinic):
    async def refusal(**options):
        return (await upload(clinic, CSV, **options)).json["fields"]

    assert (await refusal(rate_hz=200_000))["rate_hz"].startswith("The sampling rate is 200000,")
    assert "upload: The list of channels asks for 9," in (await refusal(channels=9))["channels"]
