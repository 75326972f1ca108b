import asyncio
import base64
import json
import re
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

import pytest
from py_vapid import Vapid02
from pydantic import ValidationError

from mobile_api.notifications import delivery
from mobile_api.notifications.addresses import AddressPolicy
from mobile_api.notifications.delivery import Courier, DeliverySettings, retry_delay_s
from mobile_api.notifications.subscriptions import (
    MOST_BROWSERS,
    PushSubscription,
    choose_channels,
    subscribe,
)
from mobile_api.notifications.vapid import KEY_NAME, public_key
from scoring.errors import InputError
from storage.events.access import SessionClosed, SessionOpened
from storage.events.notifications import NotificationDeferred, NotificationSettled
from storage.events.people import CareUnlinked
from storage.log import EventLog
from storage.projections.access import Session, open_session
from storage.projections.channels import Channels, subscriptions_of
from storage.projections.outbox import undelivered_alerts
from storage.reading import read_events
from storage.store import Store, StoreUnavailable
from tests.support.care_circle import Circle, Clock
from tests.support.notifications import LOOPBACK, OFFLINE, Browser, MailServer, PushService
from tests.support.waiting import eventually

NAME = "Zoë <b>&</b>\r\nBcc: thief@example.org\r\n\r\n=?utf-8?q?=0A?="


class World:
    """The circle's own connection to the log acts; the store's courier delivers."""

    def __init__(self, store, circle, push, mail):
        self.store, self.circle, self.push, self.mail = store, circle, push, mail
        self.db = circle.log.db
        self.settings = DeliverySettings(
            "https://clinic.example.org", mail.url, "alerts@example.org", LOOPBACK
        )

    async def subscribe(self, account_id, browser=None, policy=LOOPBACK):
        browser = browser or self.push.new_browser()
        session = Session(f"session of {account_id}", account_id, 1e12)
        if not open_session(self.db, session.id, 0):
            await self.store.append([SessionOpened(session_id=session.id, **vars(session))])
        await subscribe(self.store, session, PushSubscription(**browser.subscription), policy)
        return browser

    @asynccontextmanager
    async def delivering(self, **changes):
        task = asyncio.create_task(Courier(self.store, replace(self.settings, **changes)).run())
        try:
            yield
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task

    async def deliver_all(self, **changes):
        async with self.delivering(**changes):
            await eventually(lambda: not undelivered_alerts(self.db))

    def logged(self, kind):
        return [one.event for one in read_events(self.db, types=[kind])]

    def outcomes(self):
        return sorted(one.outcome for one in self.logged(NotificationSettled))

    def letters_to(self, role):
        return [letter for to, letter in self.mail.letters if to == [f"{role}@example.org"]]

    def browsers_of(self, account_id):
        return [one.endpoint for one in subscriptions_of(self.db, account_id, self.store.clock())]


@pytest.fixture
async def world(tmp_path, monkeypatch):
    monkeypatch.setattr(delivery, "POLL_S", 0.02)
    clock = Clock()
    async with PushService() as push, MailServer() as mail, Store(tmp_path, clock) as store:
        with EventLog(tmp_path, clock) as log:
            yield World(store, Circle(log, NAME), push, mail)


async def test_a_push_decrypts_is_signed_and_holds_no_figure(world):
    browser = await world.subscribe(world.circle.first)
    alert_id = world.circle.weaken()
    await world.deliver_all()

    (push,), (headers,) = browser.pushes, browser.requests
    assert push == {
        "title": " ".join(NAME.split()),
        "body": "A screening result needs a look.",
        "url": "/#/alerts",
        "tag": alert_id,
    }
    assert Vapid02.verify(headers["Authorization"])
    token, key = re.fullmatch(r"vapid t=(.+),k=(.+)", headers["Authorization"]).groups()
    claims = json.loads(base64.urlsafe_b64decode(token.split(".")[1] + "=="))
    assert key == public_key(world.store.data)
    assert claims["aud"] == f"http://127.0.0.1:{world.push.port}"


async def test_mail_arrives_and_a_name_in_it_stays_text(world):
    world.circle.weaken()
    await world.deliver_all()

    (letter,) = world.letters_to("first")
    assert len(world.mail.letters) == 2
    assert letter["Subject"] == "Myoclock: A screening result needs a look"
    assert letter.get_content_type() == "text/plain"
    assert "thief" not in repr(letter.items())
    lines = letter.get_content().splitlines()
    assert lines[0] == "About Zoë <b>&</b> Bcc: thief@example.org =?utf-8?q?=0A?="
    assert "https://clinic.example.org/#/alerts" in lines


async def test_both_arrive_once_and_in_order_after_an_outage_and_a_restart(world):
    browser = await world.subscribe(world.circle.first)
    world.push.down = world.mail.down = True
    world.circle.weaken()
    async with world.delivering():
        await eventually(lambda: len(world.logged(NotificationDeferred)) == 3)
        await eventually(lambda: delivery.UNDELIVERED.collect()[0].samples[0].value == 1)
    world.circle.recover()
    world.push.down = world.mail.down = False
    world.circle.wait(hours=1)
    await world.deliver_all()

    words = ["A screening result needs a look", "An alert has ended"]
    assert [push["body"] for push in browser.pushes] == [f"{text}." for text in words]
    subjects = [letter["Subject"] for letter in world.letters_to("first")]
    assert subjects == [f"Myoclock: {text}" for text in words]


async def test_nothing_is_sent_again_after_a_rebuild(world):
    browser = await world.subscribe(world.circle.first)
    world.circle.weaken()
    await world.deliver_all()
    world.circle.log.rebuild()
    world.circle.score(fatigue=90)
    await world.deliver_all()
    assert (len(browser.pushes), len(world.letters_to("first"))) == (2, 2)


async def test_a_full_disk_repeats_no_message(world, monkeypatch):
    browser = await world.subscribe(world.circle.first)
    world.circle.weaken()
    transact, refusals = world.store.transact, iter(range(12))

    async def full_at_first(work):
        if next(refusals, None) is not None:
            raise StoreUnavailable
        return await transact(work)

    monkeypatch.setattr(world.store, "transact", full_at_first)
    await world.deliver_all()
    assert (len(browser.pushes), len(world.mail.letters)) == (1, 2)


async def test_one_slow_recipient_blocks_nobody(world):
    slow = await world.subscribe(world.circle.patient)
    quick = await world.subscribe(world.circle.first)
    slow.may_answer.clear()
    world.circle.weaken()
    world.circle.score(fatigue=90)
    async with world.delivering():
        await eventually(lambda: world.outcomes() == ["delivered"] * 6)
        assert (len(slow.pushes), len(quick.pushes)) == (0, 2)
        slow.may_answer.set()
        await eventually(lambda: not undelivered_alerts(world.db))
    assert len(slow.pushes) == 2


def test_retries_back_off_to_ten_minutes():
    assert [retry_delay_s(n) for n in (0, 1, 2, 8, 9, 5000)] == [2, 4, 8, 512, 600, 600]


async def test_a_busy_service_is_retried_for_a_week(world):
    browser = await world.subscribe(world.circle.first)
    browser.status = 503
    world.circle.weaken()
    async with world.delivering(smtp_url=None):
        await eventually(lambda: world.logged(NotificationDeferred))
        world.store.clock.now += delivery.GIVE_UP_AFTER_S + 1
        await eventually(lambda: not undelivered_alerts(world.db))
    assert (len(browser.requests), world.outcomes()) == (2, ["failed", "unwanted", "unwanted"])


async def test_a_refused_mailbox_is_given_up_and_a_full_one_is_retried(world):
    world.mail.refusals = {"first@example.org": "550 No", "patient@example.org": "452 Full"}
    world.circle.weaken()
    async with world.delivering():
        await eventually(lambda: world.outcomes() and world.logged(NotificationDeferred))
    world.mail.refusals = {}
    world.circle.wait(hours=1)
    await world.deliver_all()
    assert [to for to, _ in world.mail.letters] == [["patient@example.org"]]


@pytest.mark.parametrize("status", [404, 410])
async def test_a_subscription_that_is_gone_is_dropped(world, status):
    (await world.subscribe(world.circle.first)).status = status
    world.circle.weaken()
    await world.deliver_all()
    assert world.browsers_of(world.circle.first) == []


async def test_a_redirect_is_not_followed(world):
    browser, elsewhere = await world.subscribe(world.circle.first), world.push.new_browser()
    browser.status, browser.answer_headers = 307, {"Location": elsewhere.subscription["endpoint"]}
    world.circle.weaken()
    await world.deliver_all()
    assert (len(browser.requests), elsewhere.requests) == (1, [])


async def test_the_address_is_checked_at_subscription_and_again_at_sending(world):
    with pytest.raises(InputError):
        await world.subscribe(world.circle.first, policy=OFFLINE)
    assert world.browsers_of(world.circle.first) == []
    browser = await world.subscribe(world.circle.first)
    world.circle.weaken()
    await world.deliver_all(push_addresses=OFFLINE)
    assert (browser.requests, world.outcomes().count("failed")) == ([], 1)


async def test_a_push_goes_to_the_address_that_was_checked(world):
    async def resolve(host):
        return ["127.0.0.1"]

    policy = AddressPolicy(("push.invalid",), resolve)
    browser = world.push.new_browser("push.invalid")
    await world.subscribe(world.circle.first, browser, policy)
    world.circle.weaken()
    await world.deliver_all(push_addresses=policy)
    assert len(browser.pushes) == 1


async def test_what_was_queued_for_a_caregiver_is_dropped_when_they_are_removed(world):
    circle = world.circle
    browser = await world.subscribe(circle.first)
    circle.weaken()
    circle.happen(CareUnlinked(patient_id=circle.patient, account_id=circle.first))
    await world.deliver_all()
    assert (browser.requests, world.letters_to("first")) == ([], [])


async def test_a_phone_that_signed_out_gets_nothing(world):
    browser = await world.subscribe(world.circle.first)
    world.circle.weaken()
    world.circle.happen(SessionClosed(session_id=f"session of {world.circle.first}"))
    await world.deliver_all()
    assert browser.requests == []


async def test_each_channel_can_be_turned_off(world):
    circle = world.circle
    first, patient = await world.subscribe(circle.first), await world.subscribe(circle.patient)
    choose_channels(circle.log, circle.first, Channels(push=False))
    choose_channels(circle.log, circle.patient, Channels(email=False))
    circle.weaken()
    await world.deliver_all()
    assert (len(first.pushes), len(world.letters_to("first"))) == (0, 1)
    assert (len(patient.pushes), len(world.letters_to("patient"))) == (1, 0)


async def test_a_browser_serves_the_account_that_subscribed_it_last(world):
    circle = world.circle
    browser = await world.subscribe(circle.first)
    endpoint = browser.subscription["endpoint"]
    await world.subscribe(circle.second, browser)
    assert (world.browsers_of(circle.first), world.browsers_of(circle.second)) == ([], [endpoint])


async def test_an_account_keeps_its_newest_browsers(world):
    browsers = [await world.subscribe(world.circle.first) for _ in range(MOST_BROWSERS + 1)]
    endpoints = [browser.subscription["endpoint"] for browser in browsers]
    assert world.browsers_of(world.circle.first) == endpoints[1:]


@pytest.mark.parametrize("name", ["p256dh", "auth"])
@pytest.mark.parametrize("key", ["", "A", "AAAA", "B" * 87, "é"])
def test_a_key_that_cannot_encrypt_is_refused_by_name(name, key):
    subscription = Browser("https://push.example.org/a").subscription
    with pytest.raises(ValidationError, match=f"keys.{name}"):
        PushSubscription(**subscription | {"keys": subscription["keys"] | {name: key}})


def test_the_vapid_key_is_private_lasting_and_never_silently_replaced(tmp_path):
    assert public_key(tmp_path) == public_key(tmp_path)
    assert [(path.name, path.stat().st_mode & 0o777) for path in tmp_path.iterdir()] == [
        (KEY_NAME, 0o600)
    ]
    (tmp_path / KEY_NAME).write_text("damaged")
    with pytest.raises(InputError, match="not a push key"):
        public_key(tmp_path)


@pytest.mark.parametrize(
    "wrong", [{"smtp_url": "http://u:secret@a"}, {"smtp_url": "smtp://a:b"}, {"mail_from": "x"}]
)
async def test_wrong_mail_settings_are_refused_at_the_start(world, wrong):
    with pytest.raises(InputError) as refusal:
        Courier(world.store, replace(world.settings, **wrong))
    assert "secret" not in str(refusal.value)
