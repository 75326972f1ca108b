"""Things to put in a patient's record. Each function takes the log and the patient's id."""

import numpy as np

from gateway.ingest import recording_events
from scoring.recording import Recording
from scoring.rolling import FEATURES
from storage import enrolment
from storage.alerts.episodes import Finding, raise_alert
from storage.events.base import new_id
from storage.events.probes import ProbeStatusChanged
from storage.events.recordings import FeaturesComputed, RecordingScored
from storage.projections.alerts import alerts_of
from storage.projections.recordings import get_recording
from tests.support.care_circle import result

EMG = np.random.default_rng(7).normal(0, 50, (1, 600))
CSV = ("time (s),RF (uV)\n" + "".join(f"{n / 1000},{n % 7}\n" for n in range(600))).encode()
SARC_F = {"kind": "sarc-f", "lifting": 1, "walking": 1, "rising": 1, "stairs": 1, "falls": 1}


def add_test(log, patient_id, years=70, at=None):
    """A scored recording with samples and one window. Returns its id."""
    recording = Recording(emg=EMG, rate_hz=1000, unit="uV", names=("RF",))
    ids = {"patient_id": patient_id, "recording_id": new_id()}
    for batch in recording_events(recording, "sit-to-stand", **ids):
        log.append(batch, at=at)
    frames = get_recording(log.db, ids["recording_id"]).frames
    scored = RecordingScored(**ids, result=result(years), frames=frames)
    log.append([window(**ids), scored], at=at)
    return ids["recording_id"]


def window(patient_id, recording_id, index=0, trace=(-1.0, 1.0)):
    return FeaturesComputed(
        patient_id=patient_id,
        recording_id=recording_id,
        probe_id="upload",
        index=index,
        start_s=index / 4,
        end_s=(index + 1) / 4,
        unit="uV",
        rms=50,
        arv=40,
        mnf_hz=90,
        mdf_hz=80,
        quality=("good",),
        active=True,
        contractions=0,
        fatigue=None,
        trace=trace,
        payload=np.ones(len(FEATURES), "<f4").tobytes(),
    )


def add_probe(log, patient_id=None, online=True):
    """Returns its `Enrolment`."""
    probe = enrolment.enrol_probe(log, "Test probe")
    if patient_id:
        enrolment.pair_probe(log, probe.probe_id, patient_id)
    log.append([ProbeStatusChanged(probe_id=probe.probe_id, online=online, battery_pct=80)])
    return probe


def add_alert(log, patient_id, kind="decline"):
    """Returns its id."""
    raise_alert(log, Finding(patient_id, kind, new_id(), "Made by a test."))
    return alerts_of(log.db, patient_id)[-1].id
