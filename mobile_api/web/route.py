"""One row of the route table."""

import re
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import cached_property
from types import NoneType
from typing import Any, Literal, get_type_hints

from aiohttp import web
from pydantic import TypeAdapter

from mobile_api.access.rules import Rule

ID_PATTERN = "[A-Za-z0-9_:-]+"
_PARAMETER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Route:
    """A handler, where it is served, and who may call it.

    The handler takes a `Call`, then by name any of `body`, `query` and the path's parameters.
    Its annotations give the models of the request and the response, and its docstring the
    description in the OpenAPI document.

    Attributes:
        media_type: of a response that the handler builds itself.
        takes_file: the handler reads the body itself, as raw bytes.
    """

    method: Literal["GET", "POST", "PUT", "DELETE"]
    path: str
    handler: Callable[..., Awaitable[Any]]
    rule: Rule
    status: int = 200
    media_type: str = "application/json"
    takes_file: bool = False

    @cached_property
    def hints(self) -> dict[str, Any]:
        return get_type_hints(self.handler, include_extras=True)

    @cached_property
    def body(self) -> TypeAdapter[Any] | None:
        return TypeAdapter(self.hints["body"]) if "body" in self.hints else None

    @cached_property
    def query(self) -> TypeAdapter[Any] | None:
        return TypeAdapter(self.hints["query"]) if "query" in self.hints else None

    @cached_property
    def response(self) -> TypeAdapter[Any] | None:
        returned = self.hints["return"]
        return None if returned in (NoneType, web.StreamResponse) else TypeAdapter(returned)

    @property
    def success(self) -> int:
        return 204 if self.hints["return"] is NoneType else self.status

    @property
    def parameters(self) -> list[str]:
        return _PARAMETER.findall(self.path)

    @property
    def pattern(self) -> str:
        """The path for the router. What cannot be an id matches no route."""
        return _PARAMETER.sub(rf"{{\1:{ID_PATTERN}}}", self.path)
