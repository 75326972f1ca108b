"""A patient with a full record, and a valid request for each route about them."""

from datetime import date
from functools import cache

from mobile_api import enrolment
from mobile_api.access.passwords import hash_password
from mobile_api.access.sessions import start_session
from storage.events.access import PasswordSet
from storage.events.base import new_id
from storage.events.people import GRANTS
from storage.projections.people import get_account
from tests.support.api_records import CSV, SARC_F, add_alert, add_probe, add_test
from tests.support.notifications import Browser

PASSWORD = "a long enough password"
password_hash = cache(lambda: hash_password(PASSWORD))


class Household:
    """`tokens` signs each role in. There is a caregiver for each grant, named after it alone."""

    def __init__(self, log):
        emails = [f"{new_id()}@example.org" for _ in range(3)]
        self.email, _, self.newcomer_email = emails
        clinician, colleague, _ = (enrolment.register_clinician(log, "C", one) for one in emails)
        log.append([PasswordSet(account_id=clinician, password_hash=password_hash())])
        patient = enrolment.enrol_patient(log, "P", date(1940, 1, 1), clinician_id=clinician)
        enrolment.assign_clinician(log, patient, colleague)
        self.accounts = {"patient": patient, "clinician": clinician}
        for name, grants in {"nothing": (), **{grant: [grant] for grant in GRANTS}}.items():
            self.accounts[name] = enrolment.add_caregiver(log, patient, name, grants=grants)
        self.tokens = {
            role: start_session(log, get_account(log.db, account_id)).token
            for role, account_id in self.accounts.items()
        }
        self.colleague, self.link = colleague, enrolment.invite(log, patient)
        self.spare_probe = add_probe(log)
        self.ids = {
            "patient_id": patient,
            "account_id": self.accounts["nothing"],
            "recording_id": add_test(log, patient),
            "probe_id": add_probe(log, patient).probe_id,
            "alert_id": add_alert(log, patient),
        }

    def path(self, template, role):
        """Each role removes from the care team somebody whom it may remove."""
        ids = dict(self.ids)
        if "care-team/" in template and role in self.accounts and role != "patient":
            ids["account_id"] = self.colleague if role == "clinician" else self.accounts[role]
        return template.format(**ids)

    def request(self, name):
        """The options of a valid request to the operation `name`."""
        details = {"name": "N", "birth_date": "1950-01-01"}
        bodies = {
            "join": {"token": self.link, "bearer": True},
            "sign_in": {"email": self.email, "password": PASSWORD, "bearer": True},
            "change_email": {"email": "new@example.org"},
            "change_password": {"current": PASSWORD, "new": PASSWORD},
            "subscribe_to_push": Browser("https://push.example.org/1").subscription,
            "choose_channels": {"push": False, "email": True},
            "enrol_patient": details,
            "correct_patient": details,
            "enrol_probe": {"label": "L"},
            "add_caregiver": {"name": "N", "grants": []},
            "change_caregiver": {"name": "N", "grants": []},
            "add_clinician": {"email": self.newcomer_email},
            "pair_probe": {"code": self.spare_probe.pairing_code},
            "start_recording": {"protocol": "sit-to-stand"},
            "add_screening": SARC_F,
            "snooze_alert": {"hours": 1},
            "set_alert_settings": {"silence_days": 30},
        }
        if name == "upload_recording":
            return {"params": {"protocol": "cyclic"}, "data": CSV}
        return {"json": bodies[name]} if name in bodies else {}
