"""Emptying the outbox: each mailbox and browser on its own, with retries that back off."""

import asyncio
import logging
from collections import Counter as Tally
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from prometheus_client import Counter, Gauge

from mobile_api.notifications.addresses import AddressPolicy
from mobile_api.notifications.mail import Mailer
from mobile_api.notifications.messages import TryLater, Undeliverable, compose
from mobile_api.notifications.push import Pusher, SubscriptionGone
from mobile_api.notifications.subscriptions import drop_subscription
from mobile_api.notifications.vapid import load_key
from storage.events.base import Logged
from storage.events.notifications import (
    Channel,
    NotificationDeferred,
    NotificationQueued,
    NotificationSettled,
    Outcome,
)
from storage.log import EventLog
from storage.projections.channels import subscriptions_with_id
from storage.projections.outbox import Notification, due_notifications, undelivered_alerts
from storage.store import Store, StoreUnavailable

logger = logging.getLogger(__name__)

POLL_S = 1.0
ATTEMPT_TIMEOUT_S = 30.0
FIRST_RETRY_S = 2.0
LONGEST_RETRY_S = 600.0
GIVE_UP_AFTER_S = 7 * 86400.0
MOST_AT_ONCE: dict[Channel, int] = {"push": 100, "email": 20}

UNDELIVERED = Gauge("myoclock_undelivered_alerts", "Alerts with a push or email still waiting")
ATTEMPTS = Counter("myoclock_notifications", "Attempts to notify", ["channel", "outcome"])

Record = NotificationDeferred | NotificationSettled


@dataclass(frozen=True)
class DeliverySettings:
    """Without `smtp_url`, no email is sent. `public_url` is where people open the app."""

    public_url: str
    smtp_url: str | None = field(default=None, repr=False)
    mail_from: str = "myoclock@localhost"
    push_addresses: AddressPolicy = field(default_factory=AddressPolicy)


class Courier:
    """Sends what the outbox holds. A crash just after sending a message repeats that one."""

    def __init__(self, store: Store, settings: DeliverySettings) -> None:
        self._store = store
        url = settings.public_url
        contact = url.rstrip("/") if url.startswith("https:") else f"mailto:{settings.mail_from}"
        self._pusher = Pusher(load_key(store.data), contact, settings.push_addresses)
        smtp_url = settings.smtp_url
        self._mailer = Mailer(smtp_url, settings.mail_from, url) if smtp_url else None
        self._under_way: dict[asyncio.Task[None], Notification] = {}
        self._news = asyncio.Event()

    async def run(self) -> None:
        """Run until cancelled."""
        async with asyncio.TaskGroup() as attempts:
            with self._store.listening(self._notice):
                while True:
                    self._news.clear()
                    await self._start_due(attempts)
                    UNDELIVERED.set(await self._store.query(undelivered_alerts))
                    with suppress(TimeoutError):
                        async with asyncio.timeout(POLL_S):
                            await self._news.wait()

    def _notice(self, batch: list[Logged]) -> None:
        if any(isinstance(logged.event, NotificationQueued) for logged in batch):
            self._news.set()

    async def _start_due(self, attempts: asyncio.TaskGroup) -> None:
        # Lanes are freed before the query, so it never shows a message that was just settled.
        self._under_way = {task: one for task, one in self._under_way.items() if not task.done()}
        busy = {one.lane for one in self._under_way.values()}
        load = Tally(one.channel for one in self._under_way.values())
        for due in await self._store.query(due_notifications, self._store.clock()):
            if due.lane not in busy and load[due.channel] < MOST_AT_ONCE[due.channel]:
                load[due.channel] += 1
                task = attempts.create_task(self._attempt(due))
                task.add_done_callback(lambda _: self._news.set())
                self._under_way[task] = due

    async def _attempt(self, notification: Notification) -> None:
        gone = False
        try:
            record: Record = await self._deliver(notification)
        except Undeliverable as error:
            gone = isinstance(error, SubscriptionGone)
            record = _settled(notification, "failed", str(error))
        except Exception as error:  # whatever went wrong, the other messages must go on
            cause = str(error) if isinstance(error, TryLater) else type(error).__name__
            record = _after_failure(notification, cause, self._store.clock())
        outcome = record.outcome if isinstance(record, NotificationSettled) else "deferred"
        ATTEMPTS.labels(notification.channel, outcome).inc()
        if outcome in ("deferred", "failed"):
            logger.warning("Notification %s %s: %s", notification.id, outcome, record.cause)
        await self._keep(partial(_record, notification=notification, record=record, gone=gone))

    async def _deliver(self, notification: Notification) -> NotificationSettled:
        message = await self._store.query(compose, notification, self._store.clock())
        if message is None:
            return _settled(notification, "unwanted")
        async with asyncio.timeout(ATTEMPT_TIMEOUT_S):
            if not isinstance(message.to, str):
                await self._pusher.send(message, message.to)
            elif self._mailer:
                await self._mailer.send(message, message.to)
            else:
                return _settled(notification, "unwanted", "No mail server is set.")
        return _settled(notification, "delivered")

    async def _keep(self, work: Callable[[EventLog], None]) -> None:
        """The lane stays shut until the outcome is on disk, so a full disk repeats no message."""
        while True:
            try:
                return await self._store.transact(work)
            except StoreUnavailable:
                await asyncio.sleep(POLL_S)


def retry_delay_s(failures: int) -> float:
    """The wait after an attempt that failed, given how many failed before it."""
    return min(FIRST_RETRY_S * 2.0 ** min(failures, 32), LONGEST_RETRY_S)


def _settled(notification: Notification, outcome: Outcome, cause: str = "") -> NotificationSettled:
    return NotificationSettled(
        patient_id=notification.patient_id,
        notification_id=notification.id,
        outcome=outcome,
        cause=cause,
    )


def _after_failure(notification: Notification, cause: str, now: float) -> Record:
    if now - notification.queued_at > GIVE_UP_AFTER_S:
        return _settled(notification, "failed", cause)
    return NotificationDeferred(
        patient_id=notification.patient_id,
        notification_id=notification.id,
        cause=cause,
        retry_at=now + retry_delay_s(notification.failures),
    )


def _record(log: EventLog, notification: Notification, record: Record, gone: bool) -> None:
    log.append([record])
    if gone:
        for subscription in subscriptions_with_id(log.db, notification.subscription_id):
            drop_subscription(log, subscription)
