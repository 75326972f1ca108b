"""What a reader is told suits them: no medical jargon or command-line flag goes unexplained."""

import pytest

from scoring.clinical.chair import FiveRise
from scoring.clinical.sarc_f import SarcF
from scoring.clinical.staging import LABELS
from storage.projections.alerts import alerts_of
from storage.screening import record_screening
from tests.support.api_records import CSV
from tests.support.waiting import eventually

pytestmark = pytest.mark.asyncio(loop_scope="session")

MUCH_DIFFICULTY = SarcF(lifting=2, walking=2, rising=2, stairs=2, falls=2)


async def screen(clinic, answers):
    who = {"entered_by": clinic.patient, "age_years": 72, "sex": "female"}
    await clinic.do(record_screening, clinic.patient, answers, **who)


async def enrol_with_stage_alert(clinic):
    await clinic.enrol()
    await screen(clinic, FiveRise(seconds=20))
    await eventually(lambda: clinic.system.store.query(alerts_of, clinic.patient))


async def test_a_caregiver_is_told_the_stage_in_plain_words(clinic):
    await enrol_with_stage_alert(clinic)
    phone = await clinic.phone_of(clinic.caregiver, "Your people")
    await phone.sees("Strength is lower than it should be")
    assert await phone.text("sarcopenia").count() == 0

    await phone.tap("Alerts")
    await phone.sees("Clinicians call this probable sarcopenia. Sarcopenia is a loss of muscle")
    assert await phone.text("Measure muscle mass").count() == 0


async def test_the_app_tells_apart_the_servers_label_of_each_worrying_stage(clinic):
    phone = await clinic.device()
    await phone.open("/", "How to join")
    findings = await phone.page.evaluate(
        """async (labels) => {
          const { plainStageIn } = await import("/wording/stages.js");
          return labels.map((label) => plainStageIn(label)?.finding);
        }""",
        [LABELS[stage] for stage in ("suspected", "probable", "confirmed", "severe")],
    )
    assert len(set(findings) - {None}) == 4


async def test_normal_strength_does_not_hide_a_patients_worrying_answers(clinic):
    await clinic.enrol()
    await screen(clinic, FiveRise(seconds=10))
    phone = await clinic.phone_of(clinic.patient)
    await phone.sees("Strength was normal")
    assert await phone.text("need a look").count() == 0

    await screen(clinic, MUCH_DIFFICULTY)
    await phone.page.reload()
    await phone.sees("But other answers or measurements need a look.")


async def test_a_clinicians_phone_shows_alerts_first_and_warnings_without_flags(clinic):
    await enrol_with_stage_alert(clinic)
    phone = await clinic.phone_of(clinic.clinician, "Patients")
    await phone.tap("Test Patient")
    await phone.sees("No usable measure of muscle mass or physical performance.")
    await phone.sees("Probable sarcopenia. Strength is low.")
    first = await phone.page.locator("main h2:visible").first.inner_text()
    assert first == "Screening points to weaker muscles"

    await phone.tap("Upload a file")
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": CSV}
    await phone.field("Recording").set_input_files(file)
    await phone.field("Repeated contractions").check()
    await phone.tap("What the file does not say")
    await phone.fill({"Sampling rate, Hz": "500", "Unit": "mV", "Workbook sheet": "Left"})
    await phone.tap("Upload and score")
    await phone.sees("sampling rate 500 was used")
    await phone.sees("sheet 'Left' was ignored")
    assert await phone.text("--").count() == 0
