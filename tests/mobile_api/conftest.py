from functools import cache

import pytest
from argon2 import PasswordHasher

from mobile_api import server
from mobile_api.access import passwords
from tests.support.api import running_clinic

APP_ROUTES = cache(server.app_routes)


@pytest.fixture
async def clinic(tmp_path):
    async with running_clinic(tmp_path / "data") as running:
        yield running


@pytest.fixture(autouse=True)
def quick_hashing(monkeypatch):
    """Argon2 at its least cost. The tests of `myoclock admin` use the real one."""
    monkeypatch.setattr(passwords, "_HASHER", PasswordHasher(1, 8, 1))


@pytest.fixture(autouse=True)
def app_read_once(monkeypatch):
    monkeypatch.setattr(server, "app_routes", APP_ROUTES)
