"""A running gateway for the tests of this room, and a protocol that is quick to try again."""

import pytest

from tests.support.gateway_rig import Rig
from tests.support.mosquitto import Mosquitto


@pytest.fixture
def impatient(monkeypatch):
    for name, seconds in {
        "gateway.probe.window.FIRST_RESEND_S": 0.2,
        "gateway.probe.window.LAST_RESEND_S": 0.8,
        "gateway.probe.uplink.TICK_S": 0.05,
        "gateway.probe.uplink.ASK_AGAIN_S": 0.2,
        "gateway.service.replies.HOLD_S": 0.05,
        "gateway.link.LAST_RETRY_S": 0.2,
    }.items():
        monkeypatch.setattr(name, seconds)


@pytest.fixture
def mosquitto(program, tmp_path):
    with Mosquitto(program("mosquitto"), tmp_path / "mosquitto") as broker:
        yield broker


@pytest.fixture
async def rig(tmp_path, impatient):
    async with Rig(tmp_path) as rig:
        yield rig


@pytest.fixture
async def mosquitto_rig(tmp_path, mosquitto, impatient):
    async with Rig(tmp_path, mosquitto) as rig:
        yield rig


@pytest.fixture(params=["rig", "mosquitto_rig"])
def either_rig(request):
    return request.getfixturevalue(request.param)
