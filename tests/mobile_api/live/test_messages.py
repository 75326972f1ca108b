from mobile_api.live.messages import REPLAYED_S, missed
from storage.log import EventLog
from tests.support.api_records import add_test
from tests.support.frames import PATIENT


def test_the_live_stream_does_not_replay_the_figures_of_past_tests(tmp_path):
    with EventLog(tmp_path) as log:
        add_test(log, PATIENT, at=0)
        assert b"event: features" in missed(log.db, PATIENT, 0, now=60)[0]
        replay, _ = missed(log.db, PATIENT, 0, now=REPLAYED_S)
    assert b"event: scored" in replay
    assert b"event: features" not in replay
