"""One Chromium for all tests, and a whole new system for each test."""

from contextlib import AsyncExitStack

import pytest
import pytest_asyncio
from playwright.async_api import async_playwright

from myoclock.server.system import System
from myoclock.settings import standalone_settings
from tests.support.browser_clinic import Clinic
from tests.support.browser_pool import QUIET_FLAGS, DevicePool
from tests.support.notifications import OFFLINE


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    async with async_playwright() as playwright:
        chromium = await playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)
        yield chromium
        await chromium.close()


@pytest.fixture(scope="session")
def pool(browser):
    return DevicePool(browser)


@pytest_asyncio.fixture(loop_scope="session")
async def clinic(pool, tmp_path):
    """Fails the test after a script error, a breach of the content policy or a foreign request."""
    settings = standalone_settings(data=tmp_path / "data", port=pool.port(), mqtt_port=0)
    async with AsyncExitStack() as stack:
        system = await stack.enter_async_context(System(settings, OFFLINE))
        clinic = Clinic(system, pool, stack)
        yield clinic
        problems = [problem for device in clinic.devices for problem in device.problems]
    assert problems == []
