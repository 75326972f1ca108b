import math

import pytest

from gateway.tasks import running
from storage.codec import event_id
from storage.events.recordings import EventSetAside
from storage.log import EventLog
from storage.reading import consumer_position, read_events
from storage.store import Store
from streams import alert_feed
from streams.host import AgentHost
from tests.support.api_records import window
from tests.support.frames import PATIENT, RECORDING
from tests.support.waiting import eventually


@pytest.fixture
async def store(tmp_path):
    async with Store(tmp_path) as opened:
        yield opened


async def test_a_fault_in_the_review_of_alerts_does_not_end_it(store, monkeypatch, caplog):
    reviews = []

    def fail(log: EventLog):
        reviews.append(log)
        raise ZeroDivisionError("private figure")

    monkeypatch.setattr(alert_feed, "review_alerts", fail)
    monkeypatch.setattr(alert_feed, "REVIEW_EVERY_S", 0.01)
    async with running(alert_feed.review_regularly(store)):
        await eventually(lambda: len(reviews) > 1)
    assert "ZeroDivisionError" in caplog.text
    assert "private" not in caplog.text


async def test_a_window_that_cannot_be_decoded_is_set_aside_and_passed(store):
    (logged,) = await store.append([window(PATIENT, RECORDING, trace=(math.nan, 1.0))])
    async with AgentHost() as host, running(alert_feed.feed_alerts(store, host)):
        await eventually(lambda: store.query(consumer_position, alert_feed.CONSUMER))
    (noted,) = await store.query(read_events, types=[EventSetAside])
    assert (noted.event.event_id, noted.event.patient_id) == (event_id(logged.event), PATIENT)
