"""Every route against every role. A new route fails here until it is given a line."""

import pytest

from mobile_api.table import ROUTES
from storage.projections.access import accesses_to
from storage.reading import last_position
from tests.support.api import running_clinic
from tests.support.api_household import Household

OPERATOR_TOKEN = "the operator's token"
CAREGIVERS = "nothing results screening alerts live"  # each named for what they were granted
STRANGERS = "other-patient other-caregiver other-clinician"
ROLES = f"anonymous operator patient clinician {CAREGIVERS} {STRANGERS}"

TEAM = "patient clinician"
CIRCLE = f"{TEAM} {CAREGIVERS}"
SIGNED_IN = f"{CIRCLE} {STRANGERS}"
CLINICIANS = "clinician other-clinician"

P = "/api/v1/patients/{patient_id}"
R = P + "/recordings/{recording_id}"
ALLOWED = {
    "GET /healthz": ROLES,
    "GET /readyz": ROLES,
    "GET /metrics": "operator",
    "GET /api/v1/set-aside": "operator",
    "GET /api/v1/openapi.json": ROLES,
    "POST /api/v1/join": ROLES,
    "POST /api/v1/sign-in": ROLES,
    "POST /api/v1/sign-out": SIGNED_IN,
    "GET /api/v1/me": SIGNED_IN,
    "PUT /api/v1/me/email": f"patient {CAREGIVERS} other-patient other-caregiver",
    "PUT /api/v1/me/password": CLINICIANS,
    "POST /api/v1/me/invitation": SIGNED_IN,
    "DELETE /api/v1/me/other-sessions": SIGNED_IN,
    "PUT /api/v1/me/push": SIGNED_IN,
    "DELETE /api/v1/me/push": SIGNED_IN,
    "GET /api/v1/me/notifications": SIGNED_IN,
    "PUT /api/v1/me/notifications": SIGNED_IN,
    "GET /api/v1/patients": f"{CLINICIANS} {CAREGIVERS} other-caregiver",
    "POST /api/v1/patients": CLINICIANS,
    "GET /api/v1/alerts": SIGNED_IN,
    "GET /api/v1/probes": CLINICIANS,
    "POST /api/v1/probes": CLINICIANS,
    "DELETE /api/v1/probes/{probe_id}": "clinician",
    f"GET {P}": CIRCLE,
    f"PUT {P}": TEAM,
    f"DELETE {P}": "patient",
    f"GET {P}/home": CIRCLE,
    f"GET {P}/accesses": "patient",
    f"POST {P}/invitation": "clinician",
    f"DELETE {P}/sessions": "clinician",
    f"GET {P}/care-team": TEAM,
    f"DELETE {P}/care-team/{{account_id}}": CIRCLE,
    f"POST {P}/caregivers": "patient",
    f"PUT {P}/caregivers/{{account_id}}": "patient",
    f"POST {P}/caregivers/{{account_id}}/invitation": "patient",
    f"POST {P}/clinicians": "clinician",
    f"GET {P}/probes": f"{TEAM} live",
    f"POST {P}/probes": TEAM,
    f"DELETE {P}/probes/{{probe_id}}": TEAM,
    f"GET {P}/live": f"{TEAM} live",
    f"POST {P}/recordings": TEAM,
    f"POST {R}/stop": TEAM,
    f"POST {P}/uploads": "clinician",
    f"GET {P}/recordings": f"{TEAM} results",
    f"GET {R}": f"{TEAM} results",
    f"GET {R}/curves": f"{TEAM} results",
    f"GET {P}/calibration": f"{TEAM} results",
    f"GET {P}/screenings": f"{TEAM} screening",
    f"POST {P}/screenings": TEAM,
    f"GET {P}/alerts": f"{TEAM} alerts",
    f"POST {P}/alerts/{{alert_id}}/acknowledge": f"{TEAM} alerts",
    f"POST {P}/alerts/{{alert_id}}/snooze": f"{TEAM} alerts",
    f"GET {P}/alert-settings": f"{TEAM} alerts",
    f"PUT {P}/alert-settings": TEAM,
    f"DELETE {P}/baseline": "clinician",
    f"GET {P}/export/everything.zip": "patient",
    f"GET {P}/export/bids.zip": TEAM,
    f"GET {P}/export/fhir.json": TEAM,
    f"GET {P}/export/scores.csv": TEAM,
    f"GET {R}/features.csv": TEAM,
    f"GET {R}/signal.bdf": TEAM,
}


async def test_every_route_has_a_line(clinic):
    document = await clinic.device().get("openapi.json")
    served = {f"{m.upper()} {path}" for path, ms in document["paths"].items() for m in ms}
    assert served == {f"{route.method} {route.path}" for route in ROUTES} == set(ALLOWED)


async def status_of(device, route, path, token, options):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    async with device.session.request(route.method, path, headers=headers, **options) as response:
        return response.status


def token_of(role, home, other):
    strangers = {"other-patient": "patient", "other-caregiver": "live"}
    if role in STRANGERS.split():
        return other.tokens[strangers.get(role, "clinician")]
    return {"anonymous": None, "operator": OPERATOR_TOKEN, **home.tokens}[role]


def refusal_for(role, route):
    if role in ("anonymous", "operator") or route.path in ("/metrics", "/api/v1/set-aside"):
        return 401
    hidden = "{patient_id}" in route.path or (role == "other-clinician" and "{" in route.path)
    return 404 if role in STRANGERS.split() and hidden else 403


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.handler.__name__)
async def test_a_route_admits_its_roles_and_nobody_else(route, tmp_path):
    allowed = ALLOWED[f"{route.method} {route.path}"].split()
    refused = [role for role in ROLES.split() if role not in allowed]
    async with running_clinic(tmp_path, operator_token=OPERATOR_TOKEN) as clinic:
        device, store = clinic.device(), clinic.store
        home, other = await clinic.do(Household), await clinic.do(Household)

        async def status_for(role):
            options = home.request(route.handler.__name__)
            path, token = home.path(route.path, role), token_of(role, home, other)
            return await status_of(device, route, path, token, options)

        before = await store.query(last_position)
        assert {r: await status_for(r) for r in refused} == {
            r: refusal_for(r, route) for r in refused
        }
        assert await store.query(last_position) == before

        for role in allowed:
            assert (role, await status_for(role)) == (role, route.success)
            if route.method == "DELETE" or route.handler.__name__ == "join":
                home = await clinic.do(Household)


@pytest.mark.parametrize("method", ["GET", "POST", "PUT", "DELETE"])
async def test_every_use_of_a_record_by_another_is_noted(clinic, method):
    for route in ROUTES:
        roles = ALLOWED[f"{route.method} {route.path}"].split()
        if route.method == method and route.path.startswith(P) and "clinician" in roles:
            home = await clinic.do(Household)
            path, options = home.path(route.path, "clinician"), home.request(route.handler.__name__)
            await status_of(clinic.device(), route, path, home.tokens["clinician"], options)
            noted = await clinic.store.query(accesses_to, home.ids["patient_id"], 10)
            assert [(one.role, one.changed) for one in noted] == [("clinician", method != "GET")]


async def test_another_patients_things_are_not_found_under_ones_own_path(clinic):
    home, other = await clinic.do(Household), await clinic.do(Household)
    mixed = other.ids | {"patient_id": home.ids["patient_id"]}
    nested = [r for r in ROUTES if r.path.startswith(P) and len(r.parameters) == 2]
    before = await clinic.store.query(last_position)
    for route in nested:
        path, options = route.path.format(**mixed), home.request(route.handler.__name__)
        status = await status_of(clinic.device(), route, path, home.tokens["patient"], options)
        assert (route.path, status) == (route.path, 404)
    assert len(nested) >= 10
    assert await clinic.store.query(last_position) == before
