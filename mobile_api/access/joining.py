"""Spending an invitation."""

from mobile_api.access.sessions import Caller, identify, start_session
from mobile_api.access.tokens import token_hash
from mobile_api.web.errors import Refusal
from storage.events.access import InvitationUsed
from storage.events.base import new_id
from storage.events.people import CaregiverRegistered, CareLinked, CareUnlinked
from storage.log import EventLog
from storage.projections.access import Invitation, has_joined, open_invitation
from storage.projections.people import Account, CareLink, care_link, get_account, links_of


def redeem(log: EventLog, token: str, device: str, session_token: str | None) -> Caller | None:
    """Sign in with an invitation; None if it is unknown, expired, or spent on another device.

    A caregiver who is signed in already, by `session_token`, gains the patient on that account.
    """
    invitation = open_invitation(log.db, token_hash(token), log.clock())
    if invitation is None or invitation.device_hash not in (None, token_hash(device)):
        return None
    present = identify(log.db, session_token, log.clock())
    account_id = invitation.account_id
    if invitation.device_hash is None:
        account_id = _spend(log, invitation, device, present.account if present else None)
    if present and present.account.id == account_id:
        account = get_account(log.db, account_id) or present.account
        return Caller(account, present.session, present.token)
    joined = get_account(log.db, account_id)
    return start_session(log, joined, replacing=present) if joined else None


def _spend(log: EventLog, invitation: Invitation, device: str, present: Account | None) -> str:
    link = care_link(log.db, invitation.patient_id or "", invitation.account_id)
    if link and present and present.id == link.patient_id:
        raise Refusal(409, f"This link is for {link.name}. Send it to them to open.")
    account_id = _taker(log, link, present) if link else invitation.account_id
    used = InvitationUsed(
        patient_id=invitation.patient_id,
        token_hash=invitation.token_hash,
        account_id=account_id,
        device_hash=token_hash(device),
    )
    log.append([used])
    if link and account_id != link.account_id:
        _hand_over(log, link, account_id)
    return account_id


def _taker(log: EventLog, link: CareLink, present: Account | None) -> str:
    """The account that gets a care link. A patient's invitation never opens one that is in use."""
    if present and present.role == "caregiver":
        return present.id
    in_use = has_joined(log.db, link.account_id) or len(links_of(log.db, link.account_id)) > 1
    return new_id() if in_use else link.account_id


def _hand_over(log: EventLog, link: CareLink, account_id: str) -> None:
    log.append(
        [
            CareUnlinked(patient_id=link.patient_id, account_id=link.account_id),
            CaregiverRegistered(account_id=account_id),
            CareLinked(**vars(link) | {"account_id": account_id}),
        ]
    )
