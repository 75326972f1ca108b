"""Real processes, killed at random moments. `make faults` runs the long form."""

import asyncio
import os
import random
from contextlib import ExitStack
from itertools import count

import pytest

from tests.support.mosquitto import Mosquitto
from tests.support.processes import Server, free_port
from tests.support.ward import admit, assert_nothing_lost_or_doubled, connected, look, lost_frames

KILLS = int(os.environ.get("MYOCLOCK_TEST_KILLS", "2"))
SEED = int(os.environ.get("MYOCLOCK_TEST_SEED", "1"))
PROBES = 10


@pytest.mark.timeout(200 + 30 * KILLS)
@pytest.mark.parametrize("broker", ["embedded", "mosquitto"])
async def test_killing_server_and_broker_loses_and_doubles_nothing(broker, tmp_path, program):
    chance, seeds, killing = random.Random(SEED), count(), True
    beds = admit(tmp_path / "data", PROBES)

    async def exercise(bed):
        while killing:
            await bed.exercise(next(seeds) % 40, seconds=8)

    with ExitStack() as exits:
        mosquitto, flags = None, ["--mqtt-port", free_port()]
        if broker == "mosquitto":
            mosquitto = Mosquitto(program("mosquitto"), tmp_path / "mosquitto")
            for bed in beds:
                mosquitto.allow(bed.enrolment.probe_id, bed.enrolment.secret)
            flags = ["--mqtt", exits.enter_context(mosquitto).gateway_url]
        server = exits.enter_context(Server(tmp_path, *flags, scoring_processes=1))
        await server.start()
        async with connected(beds, server.mqtt_url, tmp_path), asyncio.TaskGroup() as group:
            for bed in beds:
                group.create_task(exercise(bed))
            for kill in range(KILLS):
                await asyncio.sleep(chance.uniform(0.1, 3))
                if mosquitto and kill % 5 == 0:
                    mosquitto.kill()
                    mosquitto.start()
                    await asyncio.sleep(chance.uniform(0, 2))
                server.kill()
                assert not look(server.data, lost_frames, beds)
                await server.start()
            killing = False
        await assert_nothing_lost_or_doubled(server.data, beds)
        assert await server.stop() == 0
    frames, recordings = (
        sum(len(getattr(bed, n)) for bed in beds) for n in ("acknowledged", "sent")
    )
    print(f"{broker}: {KILLS} kills, {recordings} recordings, {frames} acknowledged frames")
