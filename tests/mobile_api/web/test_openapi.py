"""schemathesis, signed in and with real ids, so that its requests reach the handlers."""

import asyncio
import os

import pytest
import requests
import schemathesis
from hypothesis import given, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
)

from mobile_api.table import ROUTES
from mobile_api.web.openapi import openapi_document
from tests.support.api_household import Household

EXAMPLES = int(os.environ.get("MYOCLOCK_FUZZ_EXAMPLES", "6"))
CHECKS = [not_a_server_error, content_type_conformance, response_schema_conformance]
SCHEMA = schemathesis.openapi.from_dict(openapi_document(ROUTES))
FINITE = [route for route in ROUTES if route.media_type != "text/event-stream"]


def fuzz(route, url, token, ids):
    operation, statuses = SCHEMA[route.path][route.method], []
    own_ids = {name: ids[name] for name in route.parameters}
    takes_input = route.body or route.query
    with requests.Session() as session:
        session.trust_env = False

        def send(case):
            case.path_parameters = own_ids
            headers = {"Authorization": f"Bearer {token}"}
            response = case.call(url, session=session, headers=headers, timeout=60)
            case.validate_response(response, checks=CHECKS)
            statuses.append(response.status_code)

        for mode in GenerationMode if takes_input else ():
            strategy = operation.as_strategy(generation_mode=mode)
            settings(max_examples=EXAMPLES)(given(strategy)(send))()
        if not takes_input:
            send(operation.Case())
    return statuses


def test_the_document_is_valid_and_describes_every_route():
    SCHEMA.validate()
    operations = [one for path in SCHEMA.raw_schema["paths"].values() for one in path.values()]
    assert len({one["operationId"] for one in operations}) == len(ROUTES)
    assert all(one["summary"] for one in operations)


@pytest.mark.parametrize("method", ["GET", "POST", "PUT", "DELETE"])
async def test_schemathesis_finds_no_server_error_and_no_undocumented_answer(clinic, method):
    for route in (route for route in FINITE if route.method == method):
        house = await clinic.do(Household)
        token = house.tokens["patient" if "patient" in route.rule.roles else "clinician"]
        statuses = await asyncio.to_thread(fuzz, route, clinic.url, token, house.ids)
        assert set(statuses) - {401, 403, 404}, route.path
