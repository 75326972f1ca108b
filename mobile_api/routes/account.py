"""The caller's own account."""

from pydantic import BaseModel, Field

from mobile_api.access.passwords import LONGEST, SHORTEST, set_password
from mobile_api.access.sessions import Caller
from mobile_api.web.call import Call
from mobile_api.web.cookies import csrf_token
from mobile_api.web.errors import bad_field
from mobile_api.web.fields import OptionalEmail, Secret
from scoring.clinical.form import Form
from storage.events.people import CareLinked, PatientCorrected, Role
from storage.log import EventLog
from storage.projections.access import password_hash_of
from storage.projections.people import get_patient, links_of


class Me(BaseModel):
    id: str
    role: Role
    name: str
    email: str | None
    patient_id: str | None
    csrf_token: str
    push_key: str = Field(description="The applicationServerKey for Web Push.")


class NewEmail(Form):
    email: OptionalEmail


class NewPassword(Form):
    current: Secret
    new: str = Field(min_length=SHORTEST, max_length=LONGEST)


def describe(call: Call, caller: Caller) -> Me:
    return Me(
        **vars(caller.account),
        patient_id=caller.account.patient_id,
        csrf_token=csrf_token(caller.token),
        push_key=call.services.push_key,
    )


async def get_me(call: Call) -> Me:
    """Who is signed in."""
    return describe(call, call.caller)


async def change_email(call: Call, body: NewEmail) -> None:
    """Set or remove the address to which your alerts go."""
    account_id, changed = call.caller.account.id, {"email": body.email}

    def change(log: EventLog) -> None:
        log.append([CareLinked(**vars(link) | changed) for link in links_of(log.db, account_id)])
        if patient := get_patient(log.db, account_id):
            log.append([PatientCorrected(patient_id=patient.id, **vars(patient) | changed)])

    await call.store.transact(change)


async def change_password(call: Call, body: NewPassword) -> None:
    """Change your password, which signs your other devices out."""
    caller, services = call.caller, call.services
    with services.throttles.by_account.attempt(f"password {caller.account.id}", call.store.clock()):
        stored = await call.store.query(password_hash_of, caller.account.id)
        if not await services.passwords.matches(stored, body.current):
            raise bad_field("current", "This is not your current password.")
    hashed = await services.passwords.hash(body.new)
    await call.store.transact(
        lambda log: set_password(log, caller.account, hashed, kept=caller.session.id)
    )
