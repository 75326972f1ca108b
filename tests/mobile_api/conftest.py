import pytest
from argon2 import PasswordHasher

from mobile_api.access import passwords
from tests.support.api import running_clinic


@pytest.fixture
async def clinic(tmp_path):
    async with running_clinic(tmp_path / "data") as running:
        yield running


@pytest.fixture(autouse=True)
def quick_hashing(monkeypatch):
    """Argon2 at its least cost. The tests of `myoclock admin` use the real one."""
    monkeypatch.setattr(passwords, "_HASHER", PasswordHasher(1, 8, 1))
