"""A small store to export: one patient with two tests and screenings, and a bystander."""

from datetime import UTC, date, datetime
from types import SimpleNamespace

import numpy as np
from pydantic import TypeAdapter

from mobile_api.enrolment import enrol_patient
from scoring.clinical.answers import Answers
from scoring.grid import Grid
from scoring.result import Fatigue, Mfa, Result, Scores
from scoring.rolling import FEATURES
from storage.events import recordings as events
from storage.events.base import new_id
from storage.log import EventLog
from storage.screening import record_screening

START = datetime(2026, 3, 1, 9, tzinfo=UTC).timestamp()
NAMES = ("=1+1", "b", "c", "d")
EMG = np.random.default_rng(0).normal(0, 50, (4, 1500))
MFA = Mfa(
    years=71.5, low=62, high=81, model="m1", montage="8x4", caveat="Simulated.", verdict="older"
)
SCORED = Scores(mci_uv=48.25, mcd_s=1.5, fatigue=Fatigue(score=0, mdf_change_pct=-2.5), mfa=MFA)
FORMS = (
    {"kind": "sarc-f", "lifting": 2, "walking": 1, "rising": 1, "stairs": 1, "falls": 0},
    {"kind": "measures", "grip_kg": 14, "tug_s": 21.5, "five_rise_s": "unable"},
)


def fill(data):
    """Returns the ids of the patient, their recordings oldest first, and the bystander."""
    with EventLog(data, lambda: START) as log:
        patient = enrol_patient(log, "Simulated Ö", date(1931, 1, 1), sex="female", simulated=True)
        other = enrol_patient(log, "Simulated B", None, simulated=True)
        recordings = [
            _record(log, patient, START, SCORED, {}),
            _record(log, patient, START + 86_400, Scores(mci_uv=40), {"mfa": "Too few rises."}),
        ]
        _record(log, other, START, SCORED, {})
        for form in FORMS:
            answers = TypeAdapter(Answers).validate_python(form)
            record_screening(log, patient, answers, entered_by=patient, age_years=95, sex="female")
    return SimpleNamespace(data=data, patient=patient, recordings=recordings, other=other)


def _record(log, patient_id, at, scores, withheld):
    ids = {"patient_id": patient_id, "recording_id": new_id()}
    probe = ids | {"probe_id": "p1"}
    layout = events.Layout(rate_hz=1000, unit="uV", names=NAMES, grid=Grid.parse("2x2"))
    known = {"protocol": "sit-to-stand", "rate_hz": 1000, "duration_s": 1.5, "unit": "uV"}
    rest = {"channels": [], "contractions": [], "withheld": withheld, "warnings": ["@home"]}
    result = Result(**known, **rest, method="1", scores=scores)
    samples = {"rows": 4, "sample_type": "float64", "payload": EMG.T.tobytes()}
    log.append(
        [
            events.StreamStarted(**probe, protocol="sit-to-stand", layout=layout),
            events.SamplesReceived(**probe, sequence=1, first_sample=0, **samples),
            events.StreamEnded(**probe, sequence=2, sample_count=1500),
            _window(probe),
            events.RecordingScored(**ids, result=result, frames=3),
        ],
        at=at,
    )
    return ids["recording_id"]


def _window(probe):
    """Feature f of channel c is f + c / 10, and is missing for the last channel."""
    values = np.add.outer(np.arange(len(FEATURES)), [0, 0.1, 0.2, np.nan]).astype("<f4")
    return events.FeaturesComputed(
        **probe,
        **dict.fromkeys(("rms", "arv", "mnf_hz", "mdf_hz", "fatigue")),
        **{"index": 0, "start_s": 0, "end_s": 0.5, "unit": "uV", "active": True},
        **{"contractions": 0, "trace": (), "quality": ("good", "good", "good", "flat")},
        payload=values.tobytes(),
    )
