import pytest

from storage.enrolment import enrol_probe, pair_probe
from tests.support.browser_audits import layout_faults

pytestmark = pytest.mark.asyncio(loop_scope="session")

LONGEST_ID = "m" * 32


async def test_a_probe_without_a_label_goes_by_its_id(clinic):
    await clinic.enrol()
    await clinic.do(enrol_probe, probe_id=LONGEST_ID)
    clinician = await clinic.phone_of(clinic.clinician, "Patients")
    await clinician.open("/probes", "Probes")
    await clinician.tap(f"Revoke {LONGEST_ID}")
    await clinician.sees_heading(f"Revoke {LONGEST_ID}?")

    await clinic.do(pair_probe, LONGEST_ID, clinic.patient)
    await clinician.open(f"/patients/{clinic.patient}", "Set-up")
    await clinician.sees(LONGEST_ID)
    assert await layout_faults(clinician) == []

    labelled = await clinic.do(enrol_probe, "Calf sensor")
    await clinic.do(pair_probe, labelled.probe_id, clinic.patient)
    phone = await clinic.phone_of(clinic.patient)
    await phone.open("/guide/walk", "What you will do")
    await phone.tap("Next")
    await phone.sees_heading(f"Put on “{LONGEST_ID}”")
    await phone.sees_heading("Put on “Calf sensor”")
    assert await layout_faults(phone) == []
