"""The OpenAPI document, generated from the route table."""

import inspect
from collections.abc import Sequence
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import JsonSchemaMode

from mobile_api.access.rules import OPERATOR, PUBLIC, Rule
from mobile_api.web.cookies import CSRF_HEADER, SESSION_COOKIE
from mobile_api.web.errors import Problem
from mobile_api.web.route import ID_PATTERN, Route

Json = dict[str, Any]
_REFERENCE = "#/components/schemas/{model}"
_BYTES = {"type": "string", "format": "binary"}
_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "cookie": {
        "type": "apiKey",
        "in": "cookie",
        "name": SESSION_COOKIE,
        "description": f"Any method but GET also needs the header {CSRF_HEADER}, from /me.",
    },
    "operator": {"type": "http", "scheme": "bearer", "description": "The operator's token."},
}


def openapi_document(routes: Sequence[Route]) -> Json:
    schemas, components = _schemas(routes)
    paths: dict[str, Json] = {}
    for route in routes:
        paths.setdefault(route.path, {})[route.method.lower()] = _operation(route, schemas)
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Myoclock",
            "version": version("myoclock"),
            "description": "Times are seconds since 1970, UTC.",
        },
        "paths": paths,
        "components": {"schemas": components, "securitySchemes": _SCHEMES},
    }


def _schemas(routes: Sequence[Route]) -> tuple[dict[TypeAdapter[Any], Json], Json]:
    """The schema of each body and response, and the named models that they refer to."""
    models: list[tuple[TypeAdapter[Any], JsonSchemaMode]] = [
        (TypeAdapter(Problem), "serialization")
    ]
    models += [(route.body, "validation") for route in routes if route.body]
    models += [(route.response, "serialization") for route in routes if route.response]
    schemas, shared = TypeAdapter.json_schemas(
        [(model, mode, model) for model, mode in models], ref_template=_REFERENCE
    )
    return {model: schema for (model, _), schema in schemas.items()}, shared["$defs"]


def _operation(route: Route, schemas: dict[TypeAdapter[Any], Json]) -> Json:
    summary, _, details = (inspect.getdoc(route.handler) or "").partition("\n\n")
    success: Json = {"description": HTTPStatus(route.success).phrase}
    if route.success != HTTPStatus.NO_CONTENT:
        schema = schemas[route.response] if route.response else {}
        success["content"] = {route.media_type: {"schema": schema}}
    problem = {"application/json": {"schema": {"$ref": _REFERENCE.format(model="Problem")}}}
    operation: Json = {
        "operationId": route.handler.__name__,
        "tags": [route.handler.__module__.rpartition(".")[2]],
        "summary": summary,
        "description": f"{details}\n\nOpen to: {route.rule.audience}.".strip(),
        "security": _security(route.rule),
        "parameters": _parameters(route),
        "responses": {
            str(route.success): success,
            "default": {"description": "A refusal", "content": problem},
        },
    }
    if route.body:
        content = {"application/json": {"schema": schemas[route.body]}}
        operation["requestBody"] = {"required": True, "content": content}
    if route.takes_file:
        content = {"application/octet-stream": {"schema": _BYTES}}
        operation["requestBody"] = {"required": True, "content": content}
    return operation


def _security(rule: Rule) -> list[Json]:
    if rule is PUBLIC:
        return []
    return [{"operator": []}] if rule is OPERATOR else [{"bearer": []}, {"cookie": []}]


def _parameters(route: Route) -> list[Json]:
    identifier = {"type": "string", "pattern": f"^{ID_PATTERN}$"}
    query = route.query.json_schema() if route.query else {}
    return [
        {"name": name, "in": "path", "required": True, "schema": identifier}
        for name in route.parameters
    ] + [
        {"name": name, "in": "query", "required": name in query.get("required", ()), "schema": one}
        for name, one in query.get("properties", {}).items()
    ]
