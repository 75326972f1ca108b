"""How the caller hears of alerts, besides in the app."""

from mobile_api.notifications import subscriptions
from mobile_api.notifications.subscriptions import PushSubscription
from mobile_api.web.call import Call
from mobile_api.web.errors import blaming
from storage.log import EventLog
from storage.projections.channels import Channels, channels_of, subscriptions_of


async def subscribe_to_push(call: Call, body: PushSubscription) -> None:
    """Push alerts to this browser for as long as it stays signed in."""
    policy = call.services.config.push_policy
    with blaming("endpoint"):
        await subscriptions.subscribe(call.store, call.caller.session, body, policy)


async def unsubscribe_from_push(call: Call) -> None:
    """Stop pushing to this browser."""
    session = call.caller.session

    def drop(log: EventLog) -> None:
        for subscription in subscriptions_of(log.db, session.account_id, log.clock()):
            if subscription.session_id == session.id:
                subscriptions.drop_subscription(log, subscription)

    await call.store.transact(drop)


async def get_channels(call: Call) -> Channels:
    """Whether you want alerts by push and by email."""
    return await call.store.query(channels_of, call.caller.account.id)


async def choose_channels(call: Call, body: Channels) -> Channels:
    """Turn push and email on or off, for all your devices."""
    account_id = call.caller.account.id
    await call.store.transact(lambda log: subscriptions.choose_channels(log, account_id, body))
    return body
