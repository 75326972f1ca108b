"""Joining by link, signing in by password, and signing out."""

from functools import partial

from pydantic import Field

from mobile_api.access.joining import redeem
from mobile_api.access.sessions import (
    Caller,
    end_session,
    identify,
    revoke_sessions,
    start_session,
)
from mobile_api.access.tokens import new_token
from mobile_api.routes.account import Me, describe
from mobile_api.web.call import Call
from mobile_api.web.cookies import DEVICE_COOKIE, SESSION_COOKIE, read_cookie
from mobile_api.web.errors import Refusal
from mobile_api.web.fields import Email, Secret
from scoring.clinical.form import Form
from storage.log import EventLog
from storage.projections.access import password_hash_of
from storage.projections.people import Account, clinician_with_email


class Credentials(Form):
    bearer: bool = Field(False, description="Return a bearer token in place of setting a cookie.")


class Joining(Credentials):
    token: Secret = Field(description="What follows #/join/ in the link.")


class SigningIn(Credentials):
    email: Email
    password: Secret


class SignedIn(Me):
    token: str | None = Field(description="The bearer token, if one was asked for.")


async def join(call: Call, body: Joining) -> SignedIn:
    """Sign in with a one-time link.

    The browser that spent a link may open it again until it expires, or until it signs out.
    """
    device = _cookie(call, body, DEVICE_COOKIE) or new_token()
    present = _cookie(call, body, SESSION_COOKIE)
    with call.services.throttles.by_address.attempt(f"join {call.address}", call.store.clock()):
        caller = await call.store.transact(
            partial(redeem, token=body.token, device=device, session_token=present)
        )
        if caller is None:
            raise Refusal(410, "This link has been used or has expired. Ask for a new one.")
    if not body.bearer:
        call.cookies[DEVICE_COOKIE] = device
    return _welcome(call, body, caller)


async def sign_in(call: Call, body: SigningIn) -> SignedIn:
    """Sign in as a clinician."""
    throttles, now = call.services.throttles, call.store.clock()
    wrong = Refusal(401, "The email or the password is wrong.")
    present = _cookie(call, body, SESSION_COOKIE)

    def begin(log: EventLog, account: Account) -> Caller:
        if password_hash_of(log.db, account.id) != stored:  # Replaced while it was being checked.
            raise wrong
        return start_session(log, account, replacing=identify(log.db, present, now))

    with (
        throttles.by_address.attempt(f"sign-in {call.address}", now),
        throttles.by_account.attempt(f"sign-in {body.email.lower()}", now),
    ):
        account = await call.store.query(clinician_with_email, body.email)
        stored = await call.store.query(password_hash_of, account.id if account else "")
        if not await call.services.passwords.matches(stored, body.password) or account is None:
            raise wrong
    return _welcome(call, body, await call.store.transact(partial(begin, account=account)))


def _cookie(call: Call, body: Credentials, name: str) -> str | None:
    return None if body.bearer else read_cookie(call.request, name, call.services.config)


def _welcome(call: Call, body: Credentials, caller: Caller) -> SignedIn:
    if not body.bearer:
        call.cookies[SESSION_COOKIE] = caller.token
    return SignedIn(**dict(describe(call, caller)), token=caller.token if body.bearer else None)


async def sign_out(call: Call) -> None:
    """End this session."""
    await call.store.transact(partial(end_session, caller=call.caller))
    call.cookies.update({SESSION_COOKIE: None, DEVICE_COOKIE: None})


async def sign_out_other_devices(call: Call) -> None:
    """End all your other sessions, and void your links."""
    caller = call.caller
    await call.store.transact(lambda log: revoke_sessions(log, caller.account, caller.session.id))


async def sign_out_patient(call: Call) -> None:
    """End all of the patient's sessions and void their links, as when a phone is lost."""
    patient = call.permit.patient
    account = Account(patient.id, "patient", patient.name, patient.email)
    await call.store.transact(partial(revoke_sessions, account=account))
