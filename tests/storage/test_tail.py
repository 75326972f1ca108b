import asyncio
from contextlib import aclosing

import pytest

import storage.store
from storage.events.recordings import SamplesReceived
from storage.log import EventLog
from storage.reading import PAGE, iter_events
from storage.store import Store
from storage.tail import MOST_KEPT
from tests.support.frames import PATIENT, bursts, frames_of

FRAMES = frames_of(bursts(2), cuts=range(MOST_KEPT + 50))


@pytest.fixture
async def store(tmp_path):
    async with Store(tmp_path) as opened:
        await opened.append(FRAMES[:2])
        yield opened


@pytest.fixture
async def follower(store):
    """It has had the first samples, and is not asking for more just now."""
    async with aclosing(store.follow(0, [SamplesReceived])) as batches:
        assert [logged.event for logged in await anext(batches)] == FRAMES[1:2]
        yield batches


async def until_last(batches):
    seen = []
    while not seen or seen[-1].event != FRAMES[-2]:
        batch = await asyncio.wait_for(anext(batches), 30)
        assert len(batch) <= PAGE
        seen += batch
    return seen


async def stored(store):
    return (await store.query(lambda db: list(iter_events(db, types=[SamplesReceived]))))[1:]


async def test_what_this_process_appended_is_not_read_back(store, follower, monkeypatch):
    await store.append(FRAMES[-PAGE - 20 :])
    monkeypatch.setattr(storage.store, "read_events", None)
    assert await until_last(follower) == await stored(store)


async def test_a_follower_that_falls_far_behind_misses_nothing(store, follower):
    await store.append(FRAMES)
    assert await until_last(follower) == await stored(store)


async def test_another_process_between_two_commits_is_not_missed(store, follower):
    await store.append(FRAMES[2:4])
    with EventLog(store.data) as other:
        other.append(FRAMES[4:6])
    await store.append(FRAMES[-3:])
    seen = await until_last(follower)
    assert [logged.event for logged in seen] == FRAMES[2:6] + FRAMES[-3:-1]
    assert seen == await stored(store)


async def test_a_follower_is_not_given_what_was_erased_meanwhile(store, follower):
    await store.append(FRAMES[2:4])
    await store.erase(PATIENT)
    others = FRAMES[4].model_copy(update={"patient_id": "other", "recording_id": "theirs"})
    await store.append([others])
    assert [logged.event for logged in await anext(follower)] == [others]
