"""Commands that meet an event which cannot be decoded, or a damaged database file."""

import sqlite3
from contextlib import closing

import pytest

from storage.schema import DATABASE_NAME
from tests.support import clinic_store
from tests.support.damage import damage


@pytest.fixture
def store(tmp_path):
    return clinic_store.fill(tmp_path / "data")


def query(store, sql):
    with closing(sqlite3.connect(store.data / DATABASE_NAME, isolation_level=None)) as db:
        return db.execute(sql).fetchall()


@pytest.mark.parametrize("data", ["{", "{}"])
def test_rebuild_names_the_event_and_keeps_what_it_cannot_rebuild(cli, store, data):
    position = damage(store.data, "RecordingScored", data)
    before = [query(store, f"SELECT * FROM {table}") for table in ("events", "scores", "patients")]
    query(store, "DELETE FROM patients")
    done = cli("rebuild", "--data", store.data)
    assert done.code == 2
    assert f"RecordingScored at position {position} (patient {store.patient})" in done.err
    assert "Kept the projection Scores as it was" in done.err
    assert "--restore" in done.err
    after = [query(store, f"SELECT * FROM {table}") for table in ("events", "scores", "patients")]
    assert after == before


def test_rescoring_goes_on_past_a_recording_with_a_damaged_frame(cli, store):
    position = damage(store.data, "SamplesReceived")
    done = cli("rebuild", "--rescore", "--data", store.data)
    assert done.code == 2
    assert f"Kept the score of recording {store.recordings[0]} as it was" in done.err
    assert f"SamplesReceived at position {position}" in done.err
    assert "2 of 3 recordings have a new score" in done.out


@pytest.mark.parametrize(
    ("kind", "command"),
    [
        ("RecordingScored", "scores"),
        ("ScreeningRecorded", "fhir --patient {patient}"),
        ("SamplesReceived", "bids --patient {patient}"),
        ("FeaturesComputed", "features --recording {recordings[0]}"),
    ],
)
def test_an_export_names_the_event_and_writes_no_file(cli, store, tmp_path, kind, command):
    position, out = damage(store.data, kind), tmp_path / "out"
    out.mkdir()
    args = command.format(**vars(store)).split()
    done = cli("export", *args, "--out", out / "export", "--data", store.data)
    assert done.code == 2
    assert f"{kind} at position {position}" in done.err
    assert "--restore" in done.err
    assert [path for path in out.rglob("*") if path.is_file()] == []
    assert cli("export", "fhir", "--patient", store.other, "--data", store.data).code == 0


def test_a_projection_that_is_rebuilt_on_opening_names_the_event_too(cli, store):
    position = damage(store.data, "PatientEnrolled")
    query(store, "DELETE FROM projections")
    for command in (["admin", "patients"], ["export", "scores"], ["rebuild"]):
        done = cli(*command, "--data", store.data)
        assert done.code == 2
        assert f"PatientEnrolled at position {position}" in done.err


@pytest.mark.parametrize("command", ["rebuild", "export scores", "backup {folder}/backup.zip"])
def test_a_damaged_database_file_is_named_as_such(cli, store, tmp_path, command):
    ((page,),) = query(store, "SELECT rootpage FROM sqlite_master WHERE name = 'events'")
    ((size,),) = query(store, "PRAGMA page_size")
    with (store.data / DATABASE_NAME).open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
    done = cli(*command.format(folder=tmp_path).split(), "--data", store.data)
    assert done.code == 2
    assert "The database is damaged" in done.err
