import shutil

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as Server

from mobile_api.web import app_files
from tests.support.waiting import eventually

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_an_installed_app_takes_up_a_new_version_and_drops_the_old(
    browser, tmp_path, monkeypatch
):
    folder, served = shutil.copytree(app_files.APP_FOLDER, tmp_path / "app"), {}
    monkeypatch.setattr(app_files, "APP_FOLDER", folder)

    def release(version):
        (folder / "version.json").write_text(str(version))
        served.update({route.path: route.handler for route in app_files.app_routes()})

    async def serve(request):
        handler = served.get(request.path)
        return await handler(request) if handler else web.Response(status=401)

    async def version_after_reload():
        await page.reload()
        return await page.evaluate("fetch('/version.json').then((file) => file.json())")

    async def has_taken_up_the_second():
        return await version_after_reload() == 2

    app = web.Application()
    app.router.add_get("/{path:.*}", serve)
    release(1)
    async with Server(app) as server, await browser.new_context() as context:
        page = await context.new_page()
        await page.goto(str(server.make_url("/")))
        await eventually(lambda: page.evaluate("Boolean(navigator.serviceWorker.controller)"))
        release(2)
        assert await version_after_reload() == 1
        await eventually(has_taken_up_the_second)
        assert len(await page.evaluate("caches.keys()")) == 1
