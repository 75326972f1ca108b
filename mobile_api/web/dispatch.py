"""What every request goes through: sign-in, the access rule, validation, audit, the handler."""

import logging
import time
from contextlib import suppress
from functools import partial
from typing import Any

from aiohttp import web
from prometheus_client import Counter, Histogram

from mobile_api.access.operators import check_operator
from mobile_api.access.rules import OPERATOR, PUBLIC, admit
from mobile_api.access.sessions import extend_session
from mobile_api.web import cookies
from mobile_api.web.call import Call, Services
from mobile_api.web.errors import answer_failures
from mobile_api.web.inputs import read_body, read_query
from mobile_api.web.route import Route
from storage.store import StoreUnavailable

logger = logging.getLogger(__name__)
REQUESTS = Counter("myoclock_http_requests", "Requests answered", ["route", "status"])
SECONDS = Histogram("myoclock_http_seconds", "Time to answer a request with JSON")


async def dispatch(route: Route, services: Services, request: web.Request) -> web.StreamResponse:
    began = time.perf_counter()
    response = await answer_failures(request, partial(_answer, route, services))
    if route.response:
        SECONDS.observe(time.perf_counter() - began)
    REQUESTS.labels(route.handler.__name__, response.status).inc()
    logger.debug("%s %s answered %d", route.method, route.path, response.status)
    return response


async def _answer(route: Route, services: Services, request: web.Request) -> web.StreamResponse:
    call = Call(request, services)
    if route.rule is OPERATOR:
        check_operator(request, services.config)
    elif route.rule is not PUBLIC:
        await _admit(route, call)
    arguments = await _arguments(route, request)
    links = call.granted.links if call.granted else []
    reading = route.method == "GET"
    if reading:
        await services.audit.note(links, route.rule.part)
    response = _respond(route, await route.handler(call, **arguments))
    if not reading:
        await services.audit.note(links, route.rule.part, changed=True)
    if not response.prepared:
        for name, value in call.cookies.items():
            cookies.write_cookie(response, name, value, services.config)
    return response


async def _admit(route: Route, call: Call) -> None:
    request, store = call.request, call.store
    bearer = cookies.bearer_token(request)
    token = bearer or cookies.read_cookie(request, cookies.SESSION_COOKIE, call.services.config)
    patient_id = request.match_info.get("patient_id")
    call.signed_in, call.granted = await store.query(
        admit, route.rule, token, patient_id, store.clock()
    )
    if not bearer and route.method != "GET":
        cookies.check_csrf(request, call.caller.token)
    if call.caller.extension_due(store.clock()):
        with suppress(StoreUnavailable):
            await store.transact(partial(extend_session, caller=call.caller))
        if not bearer:
            call.cookies[cookies.SESSION_COOKIE] = call.caller.token


async def _arguments(route: Route, request: web.Request) -> dict[str, Any]:
    arguments: dict[str, Any] = {
        name: value for name, value in request.match_info.items() if name in route.hints
    }
    if route.query:
        arguments["query"] = read_query(request, route.query)
    if route.body:
        arguments["body"] = await read_body(request, route.body)
    return arguments


def _respond(route: Route, returned: Any) -> web.StreamResponse:
    if isinstance(returned, web.StreamResponse):
        return returned
    if route.response is None:
        return web.Response(status=204)
    body = route.response.dump_json(returned)
    return web.Response(body=body, status=route.status, content_type=route.media_type)
