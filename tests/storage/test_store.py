import asyncio
import sqlite3
from contextlib import aclosing

import pytest
from sqlite_utils import Database

from gateway.tasks import running
from scoring.errors import InputError
from storage.events.recordings import SamplesReceived
from storage.log import EventLog
from storage.projections.recordings import recordings_of
from storage.reading import PAGE, iter_events
from storage.store import RECOVERY_S, Store, StoreUnavailable
from tests.support.damage import damage
from tests.support.frames import PATIENT, bursts, frames_of
from tests.support.waiting import eventually

FRAMES = frames_of(bursts(4))


@pytest.fixture
async def store(tmp_path):
    async with Store(tmp_path) as opened:
        yield opened


async def logged_events(store):
    return await store.query(lambda db: [logged.event for logged in iter_events(db)])


def holds_samples(store):
    return any(FRAMES[3].payload[1000:1200] in path.read_bytes() for path in store.data.iterdir())


async def test_a_failing_job_undoes_only_itself(store):
    def fail(log):
        log.append(FRAMES[1:2])
        raise KeyError

    jobs = store.append(FRAMES[:1]), store.transact(fail), store.append(FRAMES[2:3])
    outcomes = await asyncio.gather(*jobs, return_exceptions=True)
    assert isinstance(outcomes[1], KeyError)
    assert await logged_events(store) == [FRAMES[0], FRAMES[2]]


async def test_a_full_database_takes_nothing_and_resumes_with_room(store):
    await store.transact(lambda log: log.db.execute("PRAGMA max_page_count = 1").fetchall())
    with pytest.raises(StoreUnavailable, match="full"):
        await store.append(FRAMES)
    assert not store.writable
    assert await logged_events(store) == []
    await store.transact(lambda log: log.db.execute("PRAGMA max_page_count = 99999").fetchall())
    await store.append(FRAMES)
    assert store.writable
    assert await logged_events(store) == FRAMES


async def test_an_empty_commit_on_a_full_database_does_not_make_it_ready(tmp_path):
    now = 0.0
    async with Store(tmp_path, lambda: now) as store:
        await store.transact(lambda log: log.db.execute("PRAGMA max_page_count = 1").fetchall())
        assert store.ready
        with pytest.raises(StoreUnavailable):
            await store.append(FRAMES)
        await store.transact(lambda log: log.append([]))
        assert not store.ready
        now += RECOVERY_S + 1
        assert store.ready


async def test_a_follower_gets_each_event_once_also_from_another_process(store):
    frames = frames_of(bursts(2), cuts=range(PAGE + 50))
    await store.append(frames[:-10])
    seen = []
    async with aclosing(store.follow(0, [SamplesReceived])) as batches:
        async for batch in batches:
            seen += [logged.event for logged in batch]
            if seen[-1] == frames[-11]:
                with EventLog(store.data) as other:
                    other.append(frames[-10:])
            if seen[-1] == frames[-2]:
                break
    assert seen == frames[1:-1]


async def test_erased_samples_are_in_none_of_the_files(store):
    await store.append(FRAMES)
    assert holds_samples(store)
    await store.erase(PATIENT)
    assert not holds_samples(store)


async def test_an_erasure_that_a_crash_cut_short_is_finished(store):
    await store.append(FRAMES)
    await store.transact(lambda log: log.erase(PATIENT))
    assert holds_samples(store)
    async with running(store.keep_scrubbed()):
        await eventually(lambda: not holds_samples(store))


async def test_an_erasure_without_room_to_rewrite_stays_owed_until_it_is_done(store, monkeypatch):
    rewrites = []

    def vacuum(db):
        rewrites.append(db)
        if len(rewrites) == 1:
            error = sqlite3.OperationalError("database or disk is full")
            error.sqlite_errorname = "SQLITE_FULL"
            raise error

    monkeypatch.setattr(Database, "vacuum", vacuum)
    await store.erase(PATIENT)
    for _ in range(2):
        await store.scrub()
    assert len(rewrites) == 2


async def test_a_damaged_event_that_opening_must_read_is_named(tmp_path):
    with EventLog(tmp_path) as log:
        log.append(FRAMES)
        log.db.execute("DELETE FROM projections")
    position = damage(tmp_path, "SamplesReceived")
    with pytest.raises(InputError, match=f"SamplesReceived at position {position}"):
        async with Store(tmp_path):
            pass


async def test_one_append_of_many_recordings_projects_as_a_rebuild_does(store):
    streams = [frames_of(bursts(2), recording_id=f"recording {n}") for n in range(9)]
    mixed = [frame for turn in zip(*streams, strict=True) for frame in turn]
    await store.append(mixed[20:90], at=1.0)
    await store.append(mixed[::-1], at=2.0)
    rows = await store.query(recordings_of, PATIENT)
    assert [(row.frames, row.whole) for row in rows] == [(len(streams[0]), True)] * 9
    await store.transact(EventLog.rebuild)
    assert await store.query(recordings_of, PATIENT) == rows
