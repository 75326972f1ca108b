import sqlite3
from typing import ClassVar

import pytest

from scoring.errors import InputError
from storage import codec, schema
from storage.events.base import Event
from storage.events.recordings import RecordingScored, SamplesReceived, ScoringRefused
from storage.log import EventLog
from storage.projections.recordings import get_recording
from storage.reading import consumer_position, iter_events, last_position, read_events
from tests.support.care_circle import result
from tests.support.frames import PATIENT, RECORDING, bursts, frames_of

FRAMES = frames_of(bursts(2))


@pytest.fixture
def log(tmp_path):
    with EventLog(tmp_path) as opened:
        yield opened


def test_events_come_back_as_they_went_in(log):
    log.append(FRAMES, at=12.5)
    assert [(logged.at, logged.event) for logged in iter_events(log.db)] == [
        (12.5, frame) for frame in FRAMES
    ]


def test_a_repeat_is_dropped(log):
    assert len(log.append(FRAMES[:2] * 2)) == 2
    assert [logged.event for logged in log.append(FRAMES)] == FRAMES[2:]
    assert get_recording(log.db, RECORDING).frames == len(FRAMES)


def test_reading_is_bounded_by_position_type_and_count(log):
    log.append(FRAMES)
    some = read_events(log.db, after=2, before=6, types=[SamplesReceived], limit=2, newest=True)
    assert [logged.position for logged in some] == [4, 5]


def test_an_event_cannot_be_changed(log):
    log.append(FRAMES)
    with pytest.raises(sqlite3.IntegrityError, match="immutable"):
        log.db.execute("UPDATE events SET at = 0")


def test_output_projection_and_position_commit_together_or_not_at_all(log):
    heard = []
    log.on_commit = heard.append

    def fail():
        with log.transaction():
            log.append(FRAMES)
            log.advance("agent", 9)
            raise KeyError

    with pytest.raises(KeyError):
        fail()
    assert (last_position(log.db), consumer_position(log.db, "agent"), heard) == (0, 0, [])
    assert get_recording(log.db, RECORDING) is None


def test_an_erased_patient_stays_erased(log):
    others = frames_of(bursts(2), patient_id="other", recording_id="kept")
    log.append(others + FRAMES)
    last = last_position(log.db)
    log.erase(PATIENT)
    assert log.append(FRAMES) == []
    assert get_recording(log.db, RECORDING) is None
    assert [logged.event for logged in iter_events(log.db)][:-1] == others
    assert last_position(log.db) > last


def test_a_projection_whose_shape_changed_is_rebuilt_on_opening(tmp_path):
    with EventLog(tmp_path) as log:
        log.append(FRAMES)
        row = get_recording(log.db, RECORDING)
        log.db.execute("ALTER TABLE recordings DROP COLUMN purpose")
        log.db.execute("UPDATE projections SET fingerprint = 'old' WHERE name = 'Recordings'")
    with EventLog(tmp_path) as log:
        assert get_recording(log.db, RECORDING) == row


def test_a_migration_runs_once_and_keeps_the_events(tmp_path, monkeypatch):
    with EventLog(tmp_path) as log:
        log.append(FRAMES)
    added = (*schema.MIGRATIONS, lambda db: db.execute("CREATE TABLE added (x)"))
    monkeypatch.setattr(schema, "MIGRATIONS", added)
    for _ in range(2):
        with EventLog(tmp_path) as log:
            assert "added" in log.db.table_names()
            assert last_position(log.db) == len(FRAMES)


def test_a_newer_format_is_refused_untouched(tmp_path):
    with EventLog(tmp_path) as log:
        log.db.execute("PRAGMA user_version = 99")
    before = (tmp_path / schema.DATABASE_NAME).read_bytes()
    with pytest.raises(InputError, match="has format 99"):
        EventLog(tmp_path)
    assert (tmp_path / schema.DATABASE_NAME).read_bytes() == before


def test_a_foreign_file_is_refused(tmp_path):
    (tmp_path / schema.DATABASE_NAME).write_text("not a database, but long enough to look at" * 9)
    with pytest.raises(InputError, match="not a Myoclock database"):
        EventLog(tmp_path)


def test_an_old_event_is_upcast_and_a_newer_one_refused(monkeypatch):
    class Weighed(Event):
        version: ClassVar = 2
        grams: int

        @classmethod
        def upcast(cls, version, data):
            return {"grams": 1000 * data["kg"]}

    monkeypatch.setitem(codec.event_types(), "Weighed", Weighed)
    assert codec.decode(codec.Encoded("Weighed", 1, '{"kg": 2}', None)).grams == 2000
    with pytest.raises(InputError, match="newer Myoclock"):
        codec.decode(codec.Encoded("Weighed", 3, "{}", None))


def test_a_late_verdict_on_fewer_frames_does_not_fail_a_scored_recording(log):
    ids = {"patient_id": PATIENT, "recording_id": RECORDING}
    log.append([*FRAMES, RecordingScored(**ids, frames=len(FRAMES), result=result())])
    log.append([ScoringRefused(**ids, frames=0, reason="The probe did not start.")])
    assert get_recording(log.db, RECORDING).status == "scored"


def test_a_disk_fault_at_opening_is_not_blamed_on_the_file(tmp_path):
    EventLog(tmp_path).close()
    (tmp_path / f"{schema.DATABASE_NAME}-wal").mkdir()
    with pytest.raises(InputError, match="disk has room"):
        EventLog(tmp_path)
