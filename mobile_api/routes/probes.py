"""Enrolling, pairing and revoking probes."""

from functools import partial

from pydantic import BaseModel, Field
from sqlite_utils import Database

from mobile_api.web.call import Call
from mobile_api.web.errors import bad_field, not_found
from mobile_api.web.fields import Name
from scoring.clinical.form import Form
from storage import enrolment
from storage.log import EventLog
from storage.projections.people import links_of
from storage.projections.probes import all_probes, probes_of


class Probe(BaseModel):
    id: str
    label: str
    online: bool
    battery_pct: int | None
    status_at: float | None = Field(description="When its connection or battery last changed.")
    revoked: bool
    patient_id: str | None


class Pairing(Form):
    code: Name = Field(description="From the probe's label; case and spaces do not matter.")


class NewProbe(Form):
    label: Name


class ProbeCredential(BaseModel):
    """Shown once: the server keeps only hashes."""

    probe_id: str
    secret: str
    pairing_code: str
    mosquitto_line: str


def paired_probes(db: Database, patient_id: str) -> list[Probe]:
    return [Probe(**vars(row)) for row in probes_of(db, patient_id)]


def _clinic_probes(db: Database, account_id: str) -> list[Probe]:
    visible = {None, *(link.patient_id for link in links_of(db, account_id))}
    return [Probe(**vars(row)) for row in all_probes(db) if row.patient_id in visible]


def _find(probes: list[Probe], probe_id: str) -> Probe:
    for probe in probes:
        if probe.id == probe_id:
            return probe
    raise not_found("probe")


async def list_paired_probes(call: Call) -> list[Probe]:
    """A patient's probes, with their connection and battery."""
    return await call.store.query(paired_probes, call.patient_id)


async def pair_probe(call: Call, body: Pairing) -> Probe:
    """Pair a probe with a patient, by the code on its label."""

    def pair(log: EventLog) -> Probe:
        probe = enrolment.find_by_pairing_code(log.db, body.code)
        if probe is None:
            raise bad_field("code", "No sensor has this code. Check the label, and try again.")
        if probe.patient_id not in (None, call.patient_id):
            raise bad_field("code", "This sensor is paired with someone else. Ask the clinic.", 409)
        enrolment.pair_probe(log, probe.id, call.patient_id)
        return _find(paired_probes(log.db, call.patient_id), probe.id)

    throttle = call.services.throttles.by_account
    with throttle.attempt(f"pairing {call.caller.account.id}", call.store.clock()):
        return await call.store.transact(pair)


async def unpair_probe(call: Call, probe_id: str) -> None:
    """Free a probe for somebody else."""

    def unpair(log: EventLog) -> None:
        enrolment.unpair_probe(log, _find(paired_probes(log.db, call.patient_id), probe_id).id)

    await call.store.transact(unpair)


async def list_probes(call: Call) -> list[Probe]:
    """The probes that are unpaired, or paired with your patients."""
    return await call.store.query(_clinic_probes, call.caller.account.id)


async def enrol_probe(call: Call, body: NewProbe) -> ProbeCredential:
    """Enrol a probe, and get its credential."""
    new = await call.store.transact(partial(enrolment.enrol_probe, label=body.label))
    line = call.services.adapters.password_line(new.probe_id, new.secret)
    return ProbeCredential(**vars(new), mosquitto_line=line)


async def revoke_probe(call: Call, probe_id: str) -> None:
    """Stop a probe's credential from working, as when it is lost."""

    def revoke(log: EventLog) -> None:
        probe = _find(_clinic_probes(log.db, call.caller.account.id), probe_id)
        enrolment.revoke_probe(log, probe.id)

    await call.store.transact(revoke)
