"""One Chromium for all tests, and a whole new system for each test."""

from contextlib import AsyncExitStack

import pytest_asyncio
from playwright.async_api import async_playwright

from tests.support.browser import QUIET_FLAGS
from tests.support.browser_clinic import Clinic
from tests.support.system import whole_system


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    async with async_playwright() as playwright:
        chromium = await playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)
        yield chromium
        await chromium.close()


@pytest_asyncio.fixture(loop_scope="session")
async def clinic(browser, tmp_path):
    """Fails the test after a script error, a breach of the content policy or a foreign request."""
    async with AsyncExitStack() as stack:
        system = await stack.enter_async_context(whole_system(tmp_path / "data"))
        clinic = Clinic(system, browser, stack)
        yield clinic
        problems = [problem for device in clinic.devices for problem in device.problems]
    assert problems == []
