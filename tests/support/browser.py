"""A phone or a desktop, worked as its user would: by what the screen says."""

import re

from playwright.async_api import expect

PATIENCE_MS = 60_000
PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1280, "height": 860}

expect.set_options(timeout=PATIENCE_MS)


class Device:
    """One browser profile with one page. `problems` gathers what a sound app never causes."""

    def __init__(self, page, origin):
        self.page, self.origin, self.problems = page, origin, []
        self._devtools = None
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

    async def scale_text(self, scale):
        """As the browser's own setting does."""
        if not self._devtools:
            self._devtools = await self.page.context.new_cdp_session(self.page)
        sizes = {"standard": 16 * scale, "fixed": 13 * scale}
        await self._devtools.send("Page.setFontSizes", {"fontSizes": sizes})
