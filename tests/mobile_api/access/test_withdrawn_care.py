import pytest

from mobile_api.enrolment import add_caregiver, end_care, enrol_patient, invite
from scoring.errors import InputError
from storage.log import EventLog


def test_no_link_is_made_for_a_caregiver_who_was_removed_a_moment_before(tmp_path):
    """It would hand over no care, and so open the account with the caregiver's other people."""
    with EventLog(tmp_path) as log:
        first, second = (enrol_patient(log, name, None) for name in ("First", "Second"))
        caregiver = add_caregiver(log, first, "Caregiver")
        add_caregiver(log, second, "Caregiver", account_id=caregiver)
        end_care(log, first, caregiver)
        with pytest.raises(InputError, match="no longer"):
            invite(log, caregiver, to_care_for=first)
