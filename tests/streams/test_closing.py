import pytest

from storage.events.recordings import RecordingRequested
from storage.log import EventLog
from streams.closing import overrun_stops
from tests.support.damage import damage
from tests.support.frames import PATIENT, RECORDING, bursts, frames_of

FRAMES = frames_of(bursts(2))
IDS = {"patient_id": PATIENT, "recording_id": RECORDING}
ASKED = {"probe_ids": ("probe",), "muscles": ("",), "protocol": "cyclic"}


@pytest.mark.parametrize(("purpose", "stops"), [("contact-check", 1), ("test", 0)])
def test_a_check_is_stopped_after_ten_minutes_and_again_if_it_goes_on(tmp_path, purpose, stops):
    with EventLog(tmp_path) as log:
        log.append([RecordingRequested(**IDS, **ASKED, purpose=purpose), *FRAMES[:2]], at=0)
        assert overrun_stops(log.db, 599) == []
        stopped = log.append(overrun_stops(log.db, 601), at=601)
        assert [one.event.probe_ids for one in stopped] == [("probe",)] * stops
        assert overrun_stops(log.db, 700) == []
        log.append(FRAMES[2:3], at=700)
        assert len(overrun_stops(log.db, 700)) == stops


def test_a_damaged_request_keeps_no_other_check_from_being_stopped(tmp_path):
    with EventLog(tmp_path) as log:
        for recording_id in ("damaged", "sound"):
            ids = IDS | {"recording_id": recording_id}
            request = RecordingRequested(**ids, **ASKED, purpose="contact-check")
            log.append([request, *frames_of(bursts(2), **ids)[:2]], at=0)
        damage(tmp_path, "RecordingRequested")
        assert [stop.recording_id for stop in overrun_stops(log.db, 601)] == ["sound"]
