"""The HTTP server."""

import errno
import logging
import os
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from aiohttp import web
from aiohttp.typedefs import Handler

from mobile_api.access.audit import Audit
from mobile_api.access.rules import PUBLIC
from mobile_api.config import Adapters, ApiConfig
from mobile_api.live.hub import Hub
from mobile_api.notifications.vapid import public_key
from mobile_api.table import ROUTES
from mobile_api.web.app_files import app_routes
from mobile_api.web.call import Services
from mobile_api.web.dispatch import dispatch
from mobile_api.web.errors import answer_failures
from mobile_api.web.headers import protect
from mobile_api.web.inputs import MAX_BODY_BYTES
from mobile_api.web.route import Route
from mobile_api.web.scratch import Scratch
from scoring.errors import InputError
from storage.store import Store
from storage.tls import server_context

SHUTDOWN_S = 5.0
MAX_URL_BYTES = 2**17  # room for the longest options of an upload, percent-encoded


def _without_request_text(record: logging.LogRecord) -> bool:
    """aiohttp's report of a malformed request quotes it, cookies and all."""
    record.exc_info = None
    return True


_protocol_logger = logging.getLogger(f"{__name__}.protocol")
_protocol_logger.addFilter(_without_request_text)


@asynccontextmanager
async def running_api(store: Store, config: ApiConfig, adapters: Adapters) -> AsyncIterator[str]:
    """Serve the API and the phone app meanwhile. Gives the URL at which it listens."""
    services = Services(
        store,
        config,
        adapters,
        Hub(store),
        Audit(store),
        Scratch(store.data),
        public_key(store.data),
    )
    async with services.hub.running(), listening(_application(services), config) as url:
        try:
            yield url
        finally:
            services.hub.drop_all()


@asynccontextmanager
async def listening(app: web.Application, config: ApiConfig) -> AsyncIterator[str]:
    """Serve `app` meanwhile, with TLS if it is configured. Gives the URL."""
    tls = server_context(config.tls_cert, config.tls_key)
    runner = web.AppRunner(
        app,
        access_log=None,
        logger=_protocol_logger,
        auto_decompress=False,
        max_line_size=MAX_URL_BYTES,
        shutdown_timeout=SHUTDOWN_S,
    )
    await runner.setup()
    try:
        yield await _listen(runner, config, tls)
    finally:
        await runner.cleanup()


def _application(services: Services) -> web.Application:
    def handler(route: Route) -> Handler:
        async def handle(request: web.Request) -> web.StreamResponse:
            return await dispatch(route, services, request)

        return handle

    app = web.Application(middlewares=[answer_failures], client_max_size=MAX_BODY_BYTES)
    app.on_response_prepare.append(partial(protect, services.config))
    for route in sorted(ROUTES, key=lambda route: route.path):
        app.router.add_route(route.method, route.pattern, handler(route))
        if route.method == "GET" and route.rule is PUBLIC:  # Uptime monitors ask this way.
            app.router.add_route("HEAD", route.pattern, handler(route))
    app.add_routes(app_routes())
    return app


async def _listen(runner: web.AppRunner, config: ApiConfig, tls: ssl.SSLContext | None) -> str:
    try:
        await web.TCPSite(runner, config.host, config.port, ssl_context=tls).start()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        flag = "--port" if error.errno in (errno.EADDRINUSE, errno.EACCES) else "--host"
        raise InputError(
            f"Cannot listen on {config.host}, port {config.port}: {cause}. "
            f"Choose another with {flag}."
        ) from None
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(config.host, config.host)
    host = f"[{host}]" if ":" in host else host
    return f"{'https' if tls else 'http'}://{host}:{runner.addresses[0][1]}"
