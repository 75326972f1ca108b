"""What a handler is given."""

from dataclasses import dataclass, field

from aiohttp import web

from mobile_api.access.audit import Audit
from mobile_api.access.passwords import Passwords
from mobile_api.access.rules import Permit
from mobile_api.access.sessions import Caller
from mobile_api.access.throttle import Throttles
from mobile_api.config import Adapters, ApiConfig
from mobile_api.live.hub import Hub
from mobile_api.web.scratch import Scratch
from storage.store import Store


@dataclass(frozen=True)
class Services:
    """What lives as long as the server."""

    store: Store
    config: ApiConfig
    adapters: Adapters
    hub: Hub
    audit: Audit
    scratch: Scratch
    push_key: str
    passwords: Passwords = field(default_factory=Passwords)
    throttles: Throttles = field(default_factory=Throttles)


@dataclass
class Call:
    """One request that passed its route's rule.

    Attributes:
        cookies: those to set on the response; None deletes one.
    """

    request: web.Request
    services: Services
    signed_in: Caller | None = None
    granted: Permit | None = None
    cookies: dict[str, str | None] = field(default_factory=dict)

    @property
    def store(self) -> Store:
        return self.services.store

    @property
    def caller(self) -> Caller:
        assert self.signed_in, "the route's rule asks for no sign-in"
        return self.signed_in

    @property
    def permit(self) -> Permit:
        assert self.granted, "the route's rule names no part of a record"
        return self.granted

    @property
    def patient_id(self) -> str:
        return self.permit.patient.id

    @property
    def public_url(self) -> str:
        return self.services.config.public_url or f"{self.request.scheme}://{self.request.host}"

    @property
    def address(self) -> str:
        """The client's address. Only the last hop of X-Forwarded-For is our own proxy's word."""
        forwarded = self.request.headers.getall("X-Forwarded-For", ())
        if forwarded and self.services.config.behind_proxy:
            return forwarded[-1].rpartition(",")[2].strip()
        return self.request.remote or ""
