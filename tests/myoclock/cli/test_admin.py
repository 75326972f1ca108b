import asyncio
import io
import re

import pytest

from storage.enrolment import key_hash, probe_key
from storage.events.recordings import EventSetAside
from storage.log import EventLog
from storage.projections.probes import get_probe
from tests.support.api import CLINICIAN_EMAIL, PATIENT_NAME, running_clinic, stored_bytes

PASSWORD = "a long enough password"
BORN = ("--born", "1950-02-03")


@pytest.fixture
def admin(cli, tmp_path, monkeypatch):
    def run(*args, stdin="", code=0):
        monkeypatch.setattr("sys.stdin", io.StringIO(stdin))
        done = cli("admin", *args, "--data", tmp_path)
        assert done.code == code, done.err
        return done.err if code else done.out

    return run


@pytest.fixture
async def clinic(tmp_path):
    async with running_clinic(tmp_path) as running:
        yield running


async def sign_in(clinic, email, password):
    answer = await clinic.device().call("POST", "sign-in", {"email": email, "password": password})
    return answer.status


async def test_the_first_clinician_signs_in_and_finds_their_patient(admin, tmp_path):
    admin("add-clinician", "First", "First@example.org", stdin=f"{PASSWORD}\n")
    printed = admin(
        "add-patient", "Pat", *BORN, "--sex", "Male", "--clinician", "first@example.org"
    )
    assert re.search(r"Pat +1950-02-03 +first@example.org", admin("patients"))
    assert re.search(r"first@example.org +First +1", admin("clinicians"))
    async with running_clinic(tmp_path) as clinic:
        assert await sign_in(clinic, "first@example.org", PASSWORD) == 200
        assert (await clinic.device().join(printed.split()[-1])).json["name"] == "Pat"
    assert b"$argon2id$v=19$m=65536,t=3" in stored_bytes(tmp_path)


async def test_a_password_reset_reaches_a_running_server(admin, clinic):
    admin("reset-password", CLINICIAN_EMAIL, stdin=PASSWORD)
    assert (await clinic.clinician.call("GET", "me")).status == 401
    assert await sign_in(clinic, CLINICIAN_EMAIL, PASSWORD) == 200


@pytest.mark.parametrize(
    "command",
    [
        "unassign {patient} {email}",
        "remove-clinician {email}",
        "sign-out {email}",
        "erase {patient} --yes",
    ],
)
async def test_a_revocation_ends_a_running_servers_stream(admin, clinic, command):
    args = command.format(patient=clinic.patient.id, email=CLINICIAN_EMAIL).split()
    async with clinic.clinician.listening(clinic.patient.id) as stream:
        await stream.until("ready")
        await asyncio.to_thread(admin, *args)
        assert [message.event for message in await stream.until("its end")] == ["closed"]


async def test_erasure_asks_first_and_then_clears_a_running_servers_files(admin, clinic):
    assert "--yes" in admin("erase", clinic.patient.id, code=2)
    assert PATIENT_NAME.encode() in stored_bytes(clinic.store.data)
    admin("erase", clinic.patient.id, "--yes")
    assert PATIENT_NAME.encode() not in stored_bytes(clinic.store.data)


async def test_a_patient_is_reassigned_and_invited_again(admin, clinic):
    assert clinic.patient.id in admin("remove-clinician", CLINICIAN_EMAIL)
    admin("add-clinician", "Next", CLINICIAN_EMAIL, stdin=PASSWORD)
    admin("assign", clinic.patient.id, CLINICIAN_EMAIL)
    desk, link = clinic.device(), admin("invite", CLINICIAN_EMAIL, "--public-url", clinic.url)
    assert link.split()[-1].startswith(clinic.url)
    await desk.join(link.split()[-1])
    assert (await desk.get(clinic.path))["name"] == PATIENT_NAME


async def test_a_probe_is_enrolled_paired_revoked_and_renewed(admin, clinic):
    async def works(printed):
        secret = re.search(r"^MYOCLOCK_PROBE_SECRET=(\w+)$", printed, re.M)[1]
        probe = await clinic.store.query(get_probe, "left")
        return not probe.revoked and probe.secret_hash == key_hash(probe_key(secret))

    first = admin("add-probe", "--id", "left", "--label", "Left", "--patient", clinic.patient.id)
    assert await works(first)
    admin("revoke-probe", "left")
    assert re.search(f"left +Left +revoked +- +{clinic.patient.id}", admin("probes"))
    assert await works(admin("renew-probe", "left"))
    assert not await works(first)
    admin("unpair", "left")
    assert await clinic.patient.get(f"{clinic.path}/probes") == []
    admin("pair", "left", clinic.patient.id)
    assert len(await clinic.patient.get(f"{clinic.path}/probes")) == 1


def test_set_aside_events_are_listed(admin, tmp_path):
    with EventLog(tmp_path) as log:
        assert "No event" in admin("set-aside")
        log.append([EventSetAside(agent="score", event_id="e1", error="KeyError in a.py:1")])
    assert re.search("score +e1 +KeyError in a.py:1", admin("set-aside"))


def test_a_mistake_is_named_and_changes_nothing(admin, tmp_path):
    assert "no Myoclock data" in admin("patients", code=2)
    assert "needs 12" in admin("add-clinician", "N", "n@example.org", stdin="short", code=2)
    assert list(tmp_path.iterdir()) == []
    EventLog(tmp_path).close()
    for args, cause in (
        (("add-clinician", "N", "no address"), "EMAIL"),
        (("add-patient", "N", "--born", "3.2.1950"), "year-month-day"),
        (("add-patient", "N", "--born", "2999-01-01"), "date of birth"),
        (("add-patient", "\udcff", *BORN), "NAME"),
        (("add-patient", "N", *BORN, "--clinician", "n@example.org"), "No clinician"),
        (("add-probe", "--patient", "nobody"), "No patient"),
        (("revoke-probe", "\udcff"), "No probe"),
    ):
        assert cause in admin(*args, code=2)
    assert "no patient" in admin("patients")
    assert "no probe" in admin("probes")


def test_a_file_is_not_taken_for_a_new_data_folder(cli, tmp_path, monkeypatch):
    (notes := tmp_path / "notes").write_text("kept")
    monkeypatch.setattr("sys.stdin", io.StringIO(PASSWORD))
    refused = cli("admin", "add-clinician", "N", "n@example.org", "--data", notes)
    assert (refused.code, notes.read_text()) == (2, "kept")
    assert "is a file, but --data names a folder" in refused.err
