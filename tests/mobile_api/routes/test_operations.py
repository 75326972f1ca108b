import pytest

from storage.events.recordings import EventSetAside
from tests.support.api import running_clinic


async def test_readiness_names_the_part_that_is_down(tmp_path):
    up = []
    async with running_clinic(tmp_path, readiness={"mqtt": lambda: bool(up)}) as clinic:
        anyone = clinic.device()
        down = await anyone.call("GET", "/readyz")
        assert (down.status, down.fields) == (503, {"mqtt"})
        assert await anyone.get("/healthz") == {"status": "ok"}
        assert (await anyone.call("HEAD", "/healthz")).status == 200
        up.append(True)
        assert (await anyone.call("GET", "/readyz")).status == 200
        clinic.store.writable = False
        assert (await anyone.call("GET", "/readyz")).fields == {"store"}


async def test_metrics_count_requests_without_naming_anybody(clinic):
    await clinic.patient.get(f"{clinic.path}/home")
    text = (await clinic.device().call("GET", "/metrics")).content.decode()
    assert 'myoclock_http_requests_total{route="get_home",status="200"}' in text
    assert clinic.patient.id not in text


@pytest.mark.parametrize(
    ("config", "headers"),
    [
        ({"behind_proxy": True}, {}),
        ({"public_url": "https://clinic.example.org"}, {}),
        ({}, {"X-Forwarded-For": "192.0.2.1"}),
        ({}, {"Host": "clinic.example.org"}),
        ({"operator_token": "right"}, {"Authorization": "Bearer wrong"}),
    ],
)
async def test_metrics_are_closed_at_any_sign_of_the_outside(tmp_path, config, headers):
    async with running_clinic(tmp_path, **config) as clinic:
        assert (await clinic.device(**headers).call("GET", "/metrics")).status == 401


async def test_set_aside_events_are_shown_newest_first(clinic):
    await clinic.store.append(
        [EventSetAside(agent="score", event_id=name, error="KeyError") for name in "ab"]
    )
    shown = await clinic.device().get("set-aside")
    assert [(one["event_id"], one["error"]) for one in shown] == [
        ("b", "KeyError"),
        ("a", "KeyError"),
    ]
