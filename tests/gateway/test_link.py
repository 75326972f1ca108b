import os

from gateway.endpoint import Endpoint
from gateway.link import Link
from gateway.tasks import running
from gateway.wire.topics import topic
from tests.support.waiting import eventually


async def test_a_burst_that_overfills_the_socket_arrives_whole_and_in_order(mosquitto):
    frames, sent, heard = topic("probe-1", "frames"), [os.urandom(2**19) for _ in range(48)], []
    mosquitto.allow("probe-1", "secret")
    probe = Link(
        Endpoint.parse(mosquitto.url, "probe-1", "secret"),
        [topic("probe-1", "replies")],
        print,
        lambda: None,
    )
    gateway = Link(
        mosquitto.gateway_endpoint, [frames], lambda _, data: heard.append(data), lambda: None
    )
    async with running(probe.run(), gateway.run()):
        await eventually(lambda: probe.up and gateway.up)
        for data in sent:
            probe.send(frames, data)
        await eventually(lambda: len(heard) == len(sent))
    assert heard == sent
