"""Refusals, and the one JSON form in which every failure is answered."""

import errno
import logging
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel

from scoring.errors import InputError
from storage.store import StoreUnavailable

logger = logging.getLogger(__name__)


class Problem(BaseModel):
    """`fields` names each bad input, nested ones as "outer.inner", with what is wrong with it."""

    message: str
    fields: dict[str, str]


class Refusal(Exception):
    def __init__(
        self,
        status: int,
        message: str,
        fields: Mapping[str, str] | None = None,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.message = status, message
        self.fields, self.headers = dict(fields or {}), dict(headers or {})

    def response(self) -> web.Response:
        problem = {"message": self.message, "fields": self.fields}
        return web.json_response(problem, status=self.status, headers=self.headers)


def bad_field(field: str, message: str, status: int = 422) -> Refusal:
    return Refusal(status, message, {field: message})


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """An `InputError` meanwhile is about this field."""
    try:
        yield
    except InputError as error:
        raise bad_field(field, str(error)) from None


def not_found(what: str) -> Refusal:
    return Refusal(404, f"There is no such {what}.")


@web.middleware
async def answer_failures(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except Exception as error:
        return _as_refusal(error).response()


def _as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InputError():
            return Refusal(422, str(error))
        case web.HTTPException():
            allowed = {name: value for name, value in error.headers.items() if name == "Allow"}
            return Refusal(error.status, f"{error.reason}.", headers=allowed)
        case ConnectionError() | web.RequestPayloadError():
            return Refusal(400, "The request broke off before its end.")
        case StoreUnavailable() | OSError(errno=errno.ENOSPC | errno.EDQUOT):
            message = "The server cannot save anything just now. Try again in a few minutes."
            return Refusal(503, message, headers={"Retry-After": "60"})
    log_failure(error)
    return Refusal(500, "Something went wrong on the server. Try again.")


def log_failure(error: BaseException) -> None:
    """An error's text may quote health data, so only its kind and its place are logged."""
    frames = traceback.extract_tb(error.__traceback__)[-4:]
    places = " > ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    logger.error("A request failed with %s at %s", type(error).__name__, places)
