"""Patients who exercise until tired, and the checks on what a log made of them."""

import asyncio
from collections import Counter
from contextlib import AsyncExitStack, asynccontextmanager, closing
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, repeat

import numpy as np
from scipy.signal import lfilter

from gateway.endpoint import Endpoint
from gateway.probe import Live, Probe
from gateway.probe.recorder import FRAME_S
from mobile_api.enrolment import add_caregiver, enrol_patient
from scoring.analysis import analyze
from scoring.recording import Recording
from storage.enrolment import Enrolment, enrol_probe, pair_probe
from storage.events.alerts import AlertAddressed, AlertRaised
from storage.events.recordings import EventSetAside, RecordingScored
from storage.log import EventLog
from storage.projections.recordings import get_recording
from storage.reading import iter_events
from storage.schema import DATABASE_NAME, connect
from tests.support.waiting import eventually


@cache
def tiring(seed, seconds=12):
    """Contractions whose spectrum falls steeply enough for a fatigue alert."""
    rng = np.random.default_rng(seed)
    parts = []
    for pole in np.linspace(0.5, 0.9, seconds):
        burst = lfilter([1], [1, -pole], rng.normal(0, 100, (2, 600)))
        parts += [rng.normal(0, 3, (2, 200)), burst, rng.normal(0, 3, (2, 200))]
    return Recording(np.rint(np.hstack(parts)), 1000)


@dataclass
class Bed:
    """A patient and their probe. `sent` maps the ids of recordings to their samples."""

    patient_id: str
    enrolment: Enrolment
    probe: Probe = None
    sent: dict = field(default_factory=dict)
    acknowledged: set = field(default_factory=set)

    async def exercise(self, seed, realtime=True, seconds=12):
        recording = tiring(seed, seconds)
        self.sent[await self.probe.send(recording, "cyclic", realtime=realtime)] = recording

    async def exercise_until(self, enough, seed=0):
        """Go on in real time, resting after the exercise, for as long as `enough` is not set.

        What is then left of the exercise is sent at once.
        """
        emg, given = tiring(seed).read(), []
        frames = np.hsplit(emg, round(tiring(seed).duration_s / FRAME_S))

        async def pieces():
            for frame in chain(frames, repeat(frames[0])):
                if not enough.is_set():
                    await asyncio.sleep(FRAME_S)
                elif len(given) >= len(frames):
                    return
                given.append(frame)
                yield Recording(frame, 1000)

        recording_id = await self.probe.send(Live(pieces()), "cyclic")
        self.sent[recording_id] = Recording(np.hstack(given), 1000)


def admit(data, count):
    """Enrol patients, each with a caregiver and a probe."""
    beds = []
    with EventLog(data) as log:
        for number in range(count):
            patient_id = enrol_patient(log, f"Simulated patient {number}", None, simulated=True)
            add_caregiver(log, patient_id, "Simulated caregiver")
            beds.append(Bed(patient_id, enrol_probe(log)))
            pair_probe(log, beds[-1].enrolment.probe_id, patient_id)
    return beds


@asynccontextmanager
async def connected(beds, mqtt_url, folder=None):
    """Give each bed its probe, with a buffer in `folder`, or else in memory."""
    async with AsyncExitStack() as exits:
        for bed in beds:
            name = bed.enrolment.probe_id
            probe = Probe(
                Endpoint.parse(mqtt_url, name, bed.enrolment.secret),
                folder and folder / f"{name}.buffer",
                on_ack=lambda *frame, bed=bed: bed.acknowledged.add(frame),
            )
            bed.probe = await exits.enter_async_context(probe)
        for bed in beds:
            await bed.probe.ready()
        yield


def look(data, query, *args, **keywords):
    """Query the log of another process."""
    with closing(connect(data / DATABASE_NAME)) as db:
        return query(db, *args, **keywords)


def events_of(db, *types, **where):
    return [logged.event for logged in iter_events(db, types=types, **where)]


def lost_frames(db, beds):
    """The frames that were acknowledged but are not in the log."""
    stored = set(
        db.execute(
            "SELECT recording_id, coalesce(data ->> 'sequence', 0) FROM events "
            "WHERE type IN ('StreamStarted', 'SamplesReceived', 'StreamEnded')"
        )
    )
    return {frame for bed in beds for frame in bed.acknowledged} - stored


async def assert_nothing_lost_or_doubled(data, beds):
    sent = {key: recording for bed in beds for key, recording in bed.sent.items()}

    def caught_up(db):
        rows = [get_recording(db, key) for key in sent]
        if not all(row and row.whole and row.status == "scored" for row in rows):
            return False
        scored = db.execute("SELECT max(position) FROM scores").fetchone()[0]
        alerts = "SELECT 1 FROM consumers WHERE name = 'alerts' AND position >= ?"
        return db.execute(alerts, [scored]).fetchall()

    await eventually(lambda: look(data, caught_up), 150, every_s=0.1)
    assert all(bed.acknowledged for bed in beds)
    assert not look(data, lost_frames, beds)
    assert not look(data, events_of, EventSetAside)
    scores = look(data, events_of, RecordingScored)
    assert Counter(event.recording_id for event in scores) == Counter(sent.keys())
    for event in scores:
        assert event.result == analyze(sent[event.recording_id], "cyclic")
    for bed in beds:
        raised = look(data, events_of, AlertRaised, patient_id=bed.patient_id)
        assert [alert.kind for alert in raised] == ["fatigue"]
        told = look(data, events_of, AlertAddressed, patient_id=bed.patient_id)
        assert set(Counter(event.account_id for event in told).values()) == {1}
