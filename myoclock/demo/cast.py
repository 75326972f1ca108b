"""The patient and the probes that a demo needs."""

import re
from dataclasses import dataclass, replace
from datetime import date, timedelta

from gateway.probe import Probe
from mobile_api.enrolment import enrol_patient
from myoclock.server.system import System
from scoring.protocols import Protocol
from scoring.recording import Recording
from storage.enrolment import enrol_probe, pair_probe, replace_credential
from storage.log import EventLog
from storage.projections.people import DAYS_PER_YEAR
from storage.projections.probes import all_probes, probes_of

PROBE_LABEL = "Simulated probe"
BATTERY_PCT = 85
_DEMO_LABEL = re.compile(rf"{PROBE_LABEL}( \d+)?")  # a kept demo's probes may have no number


@dataclass(frozen=True)
class Guest:
    """A recording to send, of a patient who exists for that alone. The age may be unknown."""

    name: str
    recording: Recording
    protocol: Protocol
    age_years: float | None = None

    def enrol(self, log: EventLog, clinician_id: str | None = None) -> str:
        born = None
        if self.age_years is not None:
            born = date.fromtimestamp(log.clock()) - timedelta(self.age_years * DAYS_PER_YEAR)
        return enrol_patient(log, self.name, born, clinician_id=clinician_id, simulated=True)


async def probe_for(system: System, patient_id: str) -> Probe:
    """A probe paired with the patient, not yet entered. An earlier demo's probe is used again."""

    def enrol(log: EventLog) -> tuple[str, str]:
        paired = probes_of(log.db, patient_id)
        if known := [row.id for row in paired if _DEMO_LABEL.fullmatch(row.label)]:
            enrolment = replace_credential(log, known[0])
        else:
            enrolment = enrol_probe(log, f"{PROBE_LABEL} {len(all_probes(log.db)) + 1}")
            pair_probe(log, enrolment.probe_id, patient_id)
        return enrolment.probe_id, enrolment.secret

    probe_id, secret = await system.store.transact(enrol)
    return Probe(
        replace(system.local_broker, username=probe_id, password=secret), battery_pct=BATTERY_PCT
    )
