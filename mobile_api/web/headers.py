"""The headers that tell a browser to trust nothing but this server."""

from aiohttp import web

from mobile_api.config import ApiConfig
from mobile_api.web.cookies import uses_https

_ALWAYS = {
    "Content-Security-Policy": (
        "default-src 'self'; base-uri 'none'; object-src 'none'; form-action 'self'; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "no-referrer",
    "Server": "Myoclock",
    "X-Content-Type-Options": "nosniff",
}


async def protect(config: ApiConfig, request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_ALWAYS)
    response.headers.setdefault("Cache-Control", "no-store")
    if uses_https(config):
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
