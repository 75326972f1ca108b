"""The health and metrics routes of a gateway or a worker, which serve no API."""

from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager

from aiohttp import web
from prometheus_client import generate_latest

from mobile_api.access.operators import check_operator
from mobile_api.config import ApiConfig
from mobile_api.server import listening
from mobile_api.web.errors import answer_failures


@asynccontextmanager
async def health_server(
    config: ApiConfig, readiness: Mapping[str, Callable[[], bool]]
) -> AsyncIterator[str]:
    """Serve meanwhile, and give the URL."""

    async def health(request: web.Request) -> web.Response:
        return web.json_response({"status": "ok"})

    async def ready(request: web.Request) -> web.Response:
        parts = {name: works() for name, works in readiness.items()}
        fine = all(parts.values())
        return web.json_response({"ready": fine, "parts": parts}, status=200 if fine else 503)

    async def metrics(request: web.Request) -> web.Response:
        check_operator(request, config)
        return web.Response(body=generate_latest(), content_type="text/plain")

    app = web.Application(middlewares=[answer_failures])
    app.add_routes(
        [web.get("/healthz", health), web.get("/readyz", ready), web.get("/metrics", metrics)]
    )
    async with listening(app, config) as url:
        yield url
