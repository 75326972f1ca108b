"""Feeds the `alerts` agent from the log, beside which it runs in either mode."""

import asyncio
from functools import partial

from storage.events.base import Logged
from storage.log import EventLog
from storage.reading import PAGE
from storage.schema import is_unavailable
from storage.store import Store
from streams.alerts import (
    ALERT_INPUTS,
    decide_alerts,
    is_calm_window,
    note_failed_review,
    review_alerts,
)
from streams.host import AgentHost
from streams.log_feed import consume, persist
from streams.set_aside import reported, set_aside

CONSUMER = "alerts"
REVIEW_EVERY_S = 30.0


def handle_batch(log: EventLog, batch: list[Logged]) -> None:
    """Decide on a batch and move past it. An event that raises is set aside, alone."""
    try:
        with log.transaction():
            decide_alerts(log, batch)
    except Exception as error:
        if is_unavailable(error):
            raise
        if len(batch) == 1:
            log.append(reported([set_aside(CONSUMER, batch[0].event, error)]))
        else:
            for logged in batch:
                handle_batch(log, [logged])
    log.advance(CONSUMER, batch[-1].position)


async def feed_alerts(store: Store, host: AgentHost) -> None:
    """Run until cancelled. Calm windows are worth a commit only once they fill a page."""

    async def decide(batch: list[Logged]) -> None:
        await persist(store, partial(handle_batch, batch=batch))

    agent = await host.start(CONSUMER, decide)
    passed = 0
    async for batch in consume(store, CONSUMER, ALERT_INPUTS):
        passed += len(batch)
        if passed >= PAGE or not all(is_calm_window(logged.event) for logged in batch):
            await agent.deliver(batch)
            passed = 0


async def review_regularly(store: Store) -> None:
    """Let time pass for alerts: silence, the end of a snooze, escalation. Run until cancelled."""
    while True:
        try:
            await persist(store, review_alerts)
        except Exception as error:
            note_failed_review(error)
        await asyncio.sleep(REVIEW_EVERY_S)
