"""The cookies of a browser, and the check that a change was asked for by our own page."""

import hmac

from aiohttp import web

from mobile_api.access.sessions import LONGEST_SESSION_S
from mobile_api.access.tokens import same_token
from mobile_api.config import ApiConfig
from mobile_api.web.errors import Refusal

SESSION_COOKIE = "myoclock_session"
DEVICE_COOKIE = "myoclock_device"
CSRF_HEADER = "X-CSRF-Token"


def uses_https(config: ApiConfig) -> bool:
    return bool(config.tls_cert) or (config.public_url or "").startswith("https://")


def cookie_name(name: str, config: ApiConfig) -> str:
    """The prefix keeps a neighbouring subdomain from planting a cookie of its own."""
    return f"__Host-{name}" if uses_https(config) else name


def read_cookie(request: web.Request, name: str, config: ApiConfig) -> str | None:
    return request.cookies.get(cookie_name(name, config))


def write_cookie(
    response: web.StreamResponse, name: str, value: str | None, config: ApiConfig
) -> None:
    response.set_cookie(
        cookie_name(name, config),
        value or "",
        max_age=int(LONGEST_SESSION_S) if value else 0,
        httponly=True,
        secure=uses_https(config) or None,
        samesite="Strict",
    )


def bearer_token(request: web.Request) -> str | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else None


def csrf_token(session_token: str) -> str:
    """Follows from the session's token, which the log does not hold."""
    key = session_token.encode(errors="replace")
    return hmac.new(key, b"csrf", "sha256").hexdigest()


def check_csrf(request: web.Request, session_token: str) -> None:
    if not same_token(request.headers.get(CSRF_HEADER, ""), csrf_token(session_token)):
        raise Refusal(403, f"The {CSRF_HEADER} header is missing or stale. Reload the page.")
