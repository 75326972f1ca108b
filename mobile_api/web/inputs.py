"""Reading a request's JSON body and query string into their models."""

import asyncio
import json
from typing import Any

from aiohttp import web
from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from mobile_api.web.errors import Refusal

MAX_BODY_BYTES = 64 * 1024
BODY_TIMEOUT_S = 30
MAX_FIELDS_REPORTED = 40


async def read_body(request: web.Request, model: TypeAdapter[Any]) -> Any:
    # No form on another site can send this type, which also guards the routes that sign in.
    if request.content_type != "application/json":
        raise Refusal(415, "Send the body as JSON, with Content-Type: application/json.")
    try:
        async with asyncio.timeout(BODY_TIMEOUT_S):
            given = json.loads(await request.read())
    except TimeoutError:
        raise Refusal(408, f"The body did not arrive within {BODY_TIMEOUT_S} s.") from None
    except (ValueError, RecursionError):
        raise Refusal(400, "The body is not valid JSON.") from None
    return validated(model, given)


def read_query(request: web.Request, model: TypeAdapter[Any]) -> Any:
    """A parameter that is left empty counts as not given."""
    return validated(model, {name: value for name, value in request.query.items() if value})


def validated(model: TypeAdapter[Any], given: object) -> Any:
    try:
        return model.validate_python(given)
    except ValidationError as error:
        details = error.errors(include_input=False, include_url=False)[:MAX_FIELDS_REPORTED]
    fields = {_field(detail, given): _sentence(detail) for detail in reversed(details)}
    listed = " ".join(f"{name}: {why}" for name, why in reversed(fields.items()))
    raise Refusal(422, listed, fields)


def _field(detail: ErrorDetails, given: object) -> str:
    if detail["type"].startswith("union_tag"):
        return "kind"
    path = detail["loc"]
    if isinstance(given, dict) and path[:1] == (given.get("kind"),):
        path = path[1:]  # Pydantic puts a union's tag first.
    return ".".join(map(str, path)) or "body"


def _sentence(detail: ErrorDetails) -> str:
    return detail["msg"].removeprefix("Value error, ").rstrip(".") + "."
