"""A patient with two caregivers and a clinician on a real log, and a clock that tests move."""

from datetime import date

from mobile_api.enrolment import add_caregiver, enrol_patient, register_clinician
from scoring.alerts.kinds import DAY_S, HOUR_S
from scoring.clinical.chair import FiveRise
from scoring.result import Channel, Fatigue, Mfa, Result, Scores
from storage.alerts.inbox import inbox
from storage.events.base import new_id
from storage.events.notifications import NotificationQueued
from storage.events.recordings import RecordingScored
from storage.projections.alerts import alerts_of
from storage.reading import iter_events
from storage.screening import record_screening
from streams.alerts import ALERT_INPUTS, decide_alerts, review_alerts

START = 1_800_000_000.0


class Clock:
    now = START

    def __call__(self):
        return self.now


def result(years=None, fatigue=None, faulty=0, model="m1", montage="8x4"):
    scores = Scores(
        mfa=years
        and Mfa(
            years=years,
            low=years - 9,
            high=years + 9,
            model=model,
            montage=montage,
            caveat="",
            retest_sd_years=3,
        ),
        fatigue=fatigue and Fatigue(score=fatigue, mdf_change_pct=-20),
    )
    return Result(
        protocol="sit-to-stand",
        rate_hz=1000,
        duration_s=20,
        unit="uV",
        method="1",
        channels=[Channel(name=str(n), quality="flat" if n < faulty else "good") for n in range(4)],
        contractions=[],
        scores=scores,
        withheld={},
        warnings=[],
    )


class Circle:
    """Everybody's address is their role at example.org."""

    def __init__(self, log, name="Simulated patient"):
        self.log = log
        self.clinician = register_clinician(log, "Simulated clinician", "clinician@example.org")
        self.patient = enrol_patient(
            log,
            name,
            date(1950, 1, 1),
            sex="female",
            email="patient@example.org",
            clinician_id=self.clinician,
        )
        self.first = add_caregiver(log, self.patient, "First", email="first@example.org")
        self.second = add_caregiver(log, self.patient, "Second", email="second@example.org")
        self._decided = self._heard = 0

    def happen(self, *events):
        self.log.append(events)
        batch = list(iter_events(self.log.db, types=ALERT_INPUTS))
        with self.log.transaction():
            decide_alerts(self.log, batch[self._decided :])
        self._decided = len(batch)

    def wait(self, days=0, hours=0):
        self.log.clock.now += days * DAY_S + hours * HOUR_S
        review_alerts(self.log)

    def score(self, years=None, *, recording_id=None, frames=0, rescored_with="", **scores):
        scored = RecordingScored(
            patient_id=self.patient,
            recording_id=recording_id or new_id(),
            result=result(years, **scores),
            frames=frames,
            rescored_with=rescored_with,
        )
        self.happen(scored)
        return scored.recording_id

    def weekly(self, *ages, **scores):
        """A test a week later for each muscle age. Returns the recordings' ids."""
        ids = []
        for years in ages:
            self.wait(days=7)
            ids.append(self.score(years, **scores))
        return ids

    def screen(self, answers):
        self.log.clock.now += 1
        who = {"entered_by": self.patient, "age_years": 77, "sex": "female"}
        record_screening(self.log, self.patient, answers, **who)
        self.happen()

    def weaken(self):
        """Raise an alert, and return its id."""
        self.screen(FiveRise(seconds=20))
        return alerts_of(self.log.db, self.patient)[-1].id

    def recover(self):
        self.screen(FiveRise(seconds=10))
        self.screen(FiveRise(seconds=10))

    def alerts(self):
        return [(one.kind, one.ending or "open") for one in alerts_of(self.log.db, self.patient)]

    def inbox(self, account_id):
        return inbox(self.log.db, account_id, self.log.clock())

    def heard(self):
        """Who was sent what since the last call, such as "first raised"."""
        roles = {getattr(self, role): role for role in ("patient", "first", "second", "clinician")}
        queued = [one.event for one in iter_events(self.log.db, types=[NotificationQueued])]
        news, self._heard = queued[self._heard :], len(queued)
        return sorted(f"{roles.get(one.account_id, 'other')} {one.notice}" for one in news)
