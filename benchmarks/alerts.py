"""What alerts cost in a clinic of 1,000 patients, in CPU time."""

import tempfile
import time
from collections.abc import Callable
from datetime import date
from pathlib import Path

from mobile_api.enrolment import enrol_patient, register_clinician
from myoclock.demo_clinic.history import read_histories
from scoring.alerts.kinds import DAY_S
from scoring.clinical.chair import FiveRise
from storage.alerts.attention import attention_of
from storage.alerts.inbox import inbox
from storage.events.base import new_id
from storage.events.people import GRANTS
from storage.events.recordings import RecordingScored
from storage.log import EventLog
from storage.screening import record_screening
from streams.alerts import review_alerts

PATIENTS = 1000
TESTS_EACH = 10


def _cpu_ms(work: Callable[[], object], repeats: int = 10) -> float:
    start = time.process_time()
    for _ in range(repeats):
        work()
    return 1000 * (time.process_time() - start) / repeats


def _enrol(log: EventLog, clinician_id: str) -> list[str]:
    """Every fifth patient has fallen silent."""
    result = next(iter(read_histories().values())).results[0]
    now, patients = time.time(), []
    for number in range(PATIENTS):
        at = now - (30 if number % 5 == 0 else 1) * DAY_S
        log.clock = at.__float__
        patient_id = enrol_patient(log, "Simulated", date(1950, 1, 1), clinician_id=clinician_id)
        log.append(
            RecordingScored(patient_id=patient_id, recording_id=new_id(), result=result)
            for _ in range(TESTS_EACH)
        )
        form = FiveRise(seconds=12)
        record_screening(log, patient_id, form, entered_by=patient_id, age_years=75, sex=None)
        patients.append(patient_id)
    log.clock = time.time
    return patients


def run() -> dict[str, float]:
    with tempfile.TemporaryDirectory() as data, EventLog(Path(data)) as log, log.transaction():
        clinician_id = register_clinician(log, "Simulated", "clinician@example.org")
        patients = dict.fromkeys(_enrol(log, clinician_id), GRANTS)
        review_alerts(log)
        return {
            "alert_review_ms": _cpu_ms(lambda: review_alerts(log)),
            "attention_list_ms": _cpu_ms(lambda: attention_of(log.db, patients)),
            "alert_inbox_ms": _cpu_ms(lambda: inbox(log.db, clinician_id, log.clock())),
        }


if __name__ == "__main__":
    for name, figure in run().items():
        print(f"{name}: {figure:.1f}")
