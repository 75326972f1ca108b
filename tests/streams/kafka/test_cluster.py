import pytest

from scoring.errors import InputError
from streams.kafka.cluster import Cluster


def test_a_port_out_of_range_is_refused():
    with pytest.raises(InputError, match="port 65536"):
        Cluster("kafka://127.0.0.1:65535,127.0.0.1:65536")
