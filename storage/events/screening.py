"""A questionnaire answered, or measures taken."""

from scoring.clinical.answers import Answers
from scoring.clinical.form import Outcome
from scoring.clinical.staging import Staging
from storage.events.base import Event


class ScreeningRecorded(Event):
    """A form with its score, and the stage that it gave together with all earlier forms."""

    patient_id: str
    screening_id: str
    entered_by: str
    answers: Answers
    outcome: Outcome
    staging: Staging

    def key(self) -> str:
        return f"{self.patient_id}:{self.screening_id}"


class PatientRestaged(Event):
    """The same forms were judged anew, since the patient's sex was corrected."""

    patient_id: str
    staging: Staging
