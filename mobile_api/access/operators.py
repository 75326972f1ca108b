"""Who may read what is meant for operators."""

from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from aiohttp import web

from mobile_api.access.tokens import same_token
from mobile_api.config import ApiConfig
from mobile_api.web.cookies import bearer_token
from mobile_api.web.errors import Refusal

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via")


def check_operator(request: web.Request, config: ApiConfig) -> None:
    if config.operator_token:
        admitted = same_token(bearer_token(request) or "", config.operator_token)
    else:
        admitted = _is_private(request, config)
    if not admitted:
        headers = {"WWW-Authenticate": "Bearer"}
        raise Refusal(401, "This needs the operator's token.", headers=headers)


def _is_private(request: web.Request, config: ApiConfig) -> bool:
    """A proxy makes the whole world look local, so any sign of one closes the door."""
    if config.behind_proxy or any(name in request.headers for name in _PROXY_HEADERS):
        return False
    with suppress(ValueError):
        urls = (f"//{request.host}", config.public_url or "//localhost")
        hosts = (request.remote, *(urlsplit(url).hostname for url in urls))
        return all(host == "localhost" or ip_address(host or "").is_loopback for host in hosts)
    return False
