import pytest

from scoring.errors import InputError
from streams.kafka.cluster import Cluster
from streams.kafka.publisher import Publisher
from tests.support.kafka import Kafka


async def test_a_broker_with_no_idempotent_producer_is_refused_with_the_way_out(missing):
    with Kafka(missing) as kafka:
        if not kafka.ours:
            pytest.skip("Only Tansu lacks an idempotent producer.")
        with pytest.raises(InputError, match="MYOCLOCK_KAFKA_PRODUCER"):
            async with Publisher(Cluster(kafka.settings["kafka"])):
                pass
