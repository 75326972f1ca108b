"""Chromium, and the devices that tests borrow from it.

Loading the app's files costs as much as the rest of a short test. So a device is signed out, wiped
and lent again with the app still open, to a new system at the same address.
"""

import socket
from collections import defaultdict
from contextlib import asynccontextmanager, suppress

from tests.support.browser import Device
from tests.support.processes import free_port

_UNWANTED_FEATURES = [
    # Each new window would start renderers for its address bar, and a spare one.
    "WebUIOmniboxPopup",
    "WebUIOmniboxAimPopup",
    "SpareRendererForSitePerProcess",
    # This list replaces Playwright's, of which these reach for the network or upset its waiting.
    "AimEnabled",
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "HttpsFirstBalancedModeAutoEnable",
    "HttpsUpgrades",
    "LensOverlay",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "PreconnectToSearch",
]
QUIET_FLAGS = [
    f"--disable-features={','.join(_UNWANTED_FEATURES)}",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# A turning spinner would have Chromium draw sixty frames a second.
_PROFILE = {"service_workers": "block", "locale": "en-GB", "reduced_motion": "reduce"}

_START_AFRESH = """async () => {
  (await import("/core/session.js")).setUser(null);
  (await import("/core/text-size.js")).setTextSize("normal");
  history.replaceState(null, "", "/#/");
  await (await import("/router.js")).showScreen();
  document.getElementById("toasts").replaceChildren();
  localStorage.clear();
  sessionStorage.clear();
}"""


class DevicePool:
    def __init__(self, browser):
        self._browser, self._port = browser, free_port()
        self._idle_by_origin = defaultdict(list)

    def port(self):
        """Where the next system should listen: where the last did, unless that is taken."""
        with suppress(OSError), socket.create_server(("127.0.0.1", self._port)):
            return self._port
        self._port = free_port()
        return self._port

    @asynccontextmanager
    async def new(self, origin, size, **options):
        """A device that has never opened the app, and is thrown away afterwards."""
        device = await self._make(origin, size, **options)
        async with device.page.context:
            yield device

    @asynccontextmanager
    async def lent(self, origin, size):
        idle = self._idle_by_origin[origin]
        device = idle.pop() if idle else await self._make(origin, size)
        await device.page.set_viewport_size(size)
        device.problems.clear()
        yield device
        await _wipe(device.page)
        idle.append(device)

    async def _make(self, origin, size, **options):
        context = await self._browser.new_context(viewport=size, **_PROFILE | options)
        return Device(await context.new_page(), origin)


async def _wipe(page):
    await page.evaluate(_START_AFRESH)
    await page.unroute_all()
    await page.context.set_offline(False)
    await page.context.clear_cookies()
