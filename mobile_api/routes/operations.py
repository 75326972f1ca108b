"""Health, readiness, metrics and set-aside events."""

import asyncio

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel, Field

from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal
from storage.events.recordings import EventSetAside
from storage.reading import read_events

SET_ASIDE_SHOWN = 200


class Health(BaseModel):
    status: str = "ok"


class SetAside(BaseModel):
    at: float
    agent: str
    event_id: str
    recording_id: str | None
    error: str = Field(description="The error's kind and its place in the code.")


async def get_health(call: Call) -> Health:
    """Whether the process answers."""
    return Health()


async def get_readiness(call: Call) -> Health:
    """Whether every part works. If not, 503, with the parts that do not in `fields`."""
    working = {name: check() for name, check in call.services.adapters.readiness.items()}
    working.setdefault("store", call.store.ready)
    if down := {name: "Not working." for name, works in working.items() if not works}:
        raise Refusal(503, f"Not ready: {', '.join(down)}.", down)
    return Health()


async def get_metrics(call: Call) -> web.StreamResponse:
    """Prometheus metrics."""
    text = await asyncio.to_thread(generate_latest)
    return web.Response(body=text, headers={"Content-Type": CONTENT_TYPE_LATEST})


async def list_set_aside(call: Call) -> list[SetAside]:
    """The latest events that made an agent raise, newest first."""
    found = await call.store.query(
        read_events, types=[EventSetAside], limit=SET_ASIDE_SHOWN, newest=True
    )
    return [SetAside(at=logged.at, **dict(logged.event)) for logged in reversed(found)]
