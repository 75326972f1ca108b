"""Turning push on and off for a browser, and an account's choice of channels."""

import base64
from contextlib import suppress

from cryptography.hazmat.primitives.asymmetric import ec
from pydantic import BaseModel, Field, field_validator

from mobile_api.notifications.addresses import AddressPolicy, UnresolvedHost
from storage.alerts.audience import derived_id
from storage.events.notifications import ChannelsChosen, PushSubscribed, PushUnsubscribed
from storage.log import EventLog
from storage.projections.access import Session
from storage.projections.channels import (
    Channels,
    Subscription,
    channels_of,
    subscriptions_of,
    subscriptions_with_id,
)
from storage.projections.people import get_patient
from storage.store import Store

MOST_BROWSERS = 10
AUTH_BYTES = 16
POINT_BYTES = 65
_BASE64 = r"^[A-Za-z0-9_-]+=*$"


def _decoded(text: str) -> bytes:
    return base64.urlsafe_b64decode(text + "==")


class PushKeys(BaseModel):
    p256dh: str = Field(max_length=100, pattern=_BASE64)
    auth: str = Field(max_length=100, pattern=_BASE64)

    @field_validator("p256dh")
    @classmethod
    def _lie_on_the_curve(cls, text: str) -> str:
        with suppress(ValueError):
            if len(point := _decoded(text)) == POINT_BYTES:
                ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)
                return text
        raise ValueError("p256dh must be an uncompressed P-256 public key")

    @field_validator("auth")
    @classmethod
    def _have_its_length(cls, text: str) -> str:
        if len(_decoded(text)) != AUTH_BYTES:
            raise ValueError(f"auth must hold {AUTH_BYTES} bytes")
        return text


class PushSubscription(BaseModel):
    """What a browser's `PushSubscription.toJSON()` gives."""

    endpoint: str = Field(max_length=2048)
    keys: PushKeys


async def subscribe(
    store: Store, session: Session, subscription: PushSubscription, policy: AddressPolicy
) -> None:
    """Send pushes to this browser while `session` lasts. An `InputError` is about `endpoint`."""
    with suppress(UnresolvedHost):  # It is checked again before every push.
        await policy.check(subscription.endpoint)
    await store.transact(lambda log: _subscribe(log, session, subscription))


def _subscribe(log: EventLog, session: Session, subscription: PushSubscription) -> None:
    new = Subscription(
        id=derived_id(subscription.endpoint),
        account_id=session.account_id,
        patient_id=_patient_id(log, session.account_id),
        session_id=session.id,
        endpoint=subscription.endpoint,
        p256dh=subscription.keys.p256dh,
        auth=subscription.keys.auth,
    )
    earlier = subscriptions_with_id(log.db, new.id)
    if earlier == [new]:
        return
    # A browser serves the account that subscribed it last.
    others = [
        one for one in subscriptions_of(log.db, new.account_id, log.clock()) if one.id != new.id
    ]
    for old in (*earlier, *others[: 1 - MOST_BROWSERS]):
        drop_subscription(log, old)
    log.append([PushSubscribed(subscription_id=new.id, **vars(new))])


def drop_subscription(log: EventLog, subscription: Subscription) -> None:
    dropped = PushUnsubscribed(
        patient_id=subscription.patient_id,
        account_id=subscription.account_id,
        subscription_id=subscription.id,
    )
    log.append([dropped])


def choose_channels(log: EventLog, account_id: str, channels: Channels) -> None:
    if channels != channels_of(log.db, account_id):
        patient_id = _patient_id(log, account_id)
        log.append([ChannelsChosen(patient_id=patient_id, account_id=account_id, **dict(channels))])


def _patient_id(log: EventLog, account_id: str) -> str | None:
    return account_id if get_patient(log.db, account_id) else None
