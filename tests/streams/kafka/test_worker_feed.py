import pytest

from storage.events.recordings import RecordingScored
from streams.kafka.cluster import MESSAGE_BYTES
from streams.kafka.worker_feed import packed
from tests.support.care_circle import result
from tests.support.frames import PATIENT, RECORDING


@pytest.mark.parametrize(
    ("size", "kind"), [(MESSAGE_BYTES // 2, b"RecordingScored"), (MESSAGE_BYTES, b"ScoringRefused")]
)
def test_a_result_that_kafka_cannot_carry_becomes_a_refusal(size, kind):
    padded = result().model_copy(update={"warnings": ["x" * size]})
    scored = RecordingScored(patient_id=PATIENT, recording_id=RECORDING, frames=9, result=padded)
    message = packed(scored, 0.0)
    assert message.value.startswith(b'["' + kind)
    assert b'"frames":9' in message.value
    assert len(message.value) < MESSAGE_BYTES
