"""Chromium as the app's users have it, and what every screen must pass."""

import re
from pathlib import Path

from playwright.async_api import expect

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
PATIENCE_MS = 60_000
PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 860}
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

_AXE_VIOLATIONS = """async () => {
  const { violations } = await axe.run({
    resultTypes: ["violations"], preload: false, rules: { "target-size": { enabled: true } },
  });
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}"""

# Only a table may scroll sideways, in its own frame.
_SPILLING = """async () => {
  for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
  const page = document.documentElement;
  const spills = (element) => {
    const box = element.getBoundingClientRect();
    if (!box.width || !element.checkVisibility()) return false;
    const overfull = element.clientWidth && element.scrollWidth > element.clientWidth + 1;
    return box.left < -1 || box.right > page.clientWidth + 1
      || (overfull && !element.matches("input, select, .table-frame, svg *"));
  };
  return [page, ...document.querySelectorAll("body *:not(table, table *, .unseen, option)")]
    .filter(spills).map((element) => element.outerHTML.slice(0, 120));
}"""

expect.set_options(timeout=PATIENCE_MS)


class Device:
    """One browser profile with one page. `problems` gathers what a sound app never causes."""

    def __init__(self, page, origin):
        self.page, self.origin, self.problems = page, origin, []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.problems.append(error.stack))
        page.on("console", self._note_error)
        page.on("request", self._note_foreign)

    def _note_error(self, message):
        refused_by_server = message.text.startswith("Failed to load resource")
        if message.type == "error" and not refused_by_server:
            self.problems.append(message.text)

    def _note_foreign(self, request):
        if not request.url.startswith((self.origin, "data:")):
            self.problems.append(f"asked for {request.url}")

    async def open(self, path, heading):
        await self.page.goto(path if "://" in path else f"{self.origin}/#{path}")
        await self.sees_heading(heading)

    async def sees_heading(self, name):
        await expect(self.page.get_by_role("heading", name=name).first).to_be_visible()
        await expect(self.page.locator("main")).not_to_have_attribute("aria-busy", "true")

    def text(self, text):
        return self.page.locator("main").get_by_text(text).filter(visible=True)

    async def sees(self, text):
        await expect(self.text(text).first).to_be_visible()

    async def tap(self, name):
        """The first button, link or disclosure whose name begins with `name`."""
        page, start = self.page, re.compile(rf"^{re.escape(name)}(?!\w)")
        scope = page.locator("dialog") if await page.locator("dialog").count() else page
        found = scope.get_by_role("button", name=start).or_(scope.get_by_role("link", name=start))
        await found.or_(scope.locator("summary", has_text=start)).first.click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    async def fill(self, answers):
        for label, text in answers.items():
            await self.field(label).fill(text)

    async def stored(self):
        """All that the app keeps in this browser's storage, as text."""
        return await self.page.evaluate("JSON.stringify([localStorage, sessionStorage])")

    async def accessibility_violations(self):
        """What axe-core finds, in light and in dark."""
        if not await self.page.evaluate("Boolean(window.axe)"):
            await self.page.evaluate(AXE.read_text())
        found = []
        for scheme in ("dark", "light"):
            await self.page.emulate_media(color_scheme=scheme)
            found += [f"{scheme}: {one}" for one in await self.page.evaluate(_AXE_VIOLATIONS)]
        return found

    async def layout_faults(self):
        """What spills from its box or from the page at 320 px, with usual and with 200 % text."""
        size, found = self.page.viewport_size, []
        await self.page.set_viewport_size({"width": 320, "height": 640})
        for scale in (2, 1):
            await self.scale_text(scale)
            found += [f"{scale}x text: {one}" for one in await self.page.evaluate(_SPILLING)]
        await self.page.set_viewport_size(size)
        return found

    async def scale_text(self, scale):
        """As the browser's own setting does."""
        if not hasattr(self, "_devtools"):
            self._devtools = await self.page.context.new_cdp_session(self.page)
        sizes = {"standard": 16 * scale, "fixed": 13 * scale}
        await self._devtools.send("Page.setFontSizes", {"fontSizes": sizes})
