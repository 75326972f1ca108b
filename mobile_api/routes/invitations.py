"""One-time links, for each kind of person who can be invited."""

from functools import partial

import segno
from pydantic import BaseModel, Field

from mobile_api.enrolment import INVITATION_S, invite, join_link
from mobile_api.web.call import Call


class Invitation(BaseModel):
    url: str
    qr: list[str] = Field(description="The QR code's rows, 1 for dark, without the quiet zone.")
    expires_at: float


async def issue(call: Call, account_id: str, to_care_for: str | None = None) -> Invitation:
    expires_at = call.store.clock() + INVITATION_S
    token = await call.store.transact(
        partial(invite, account_id=account_id, to_care_for=to_care_for)
    )
    url = join_link(call.public_url, token)
    rows = ["".join(map(str, row)) for row in segno.make_qr(url, error="m").matrix]
    return Invitation(url=url, qr=rows, expires_at=expires_at)


async def invite_own_device(call: Call) -> Invitation:
    """Get a link that signs another device in to your own account."""
    return await issue(call, call.caller.account.id)


async def invite_patient(call: Call) -> Invitation:
    """Get a link that signs the patient in, on their first phone or a new one."""
    return await issue(call, call.patient_id)
