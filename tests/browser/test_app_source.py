"""Rules of the app's source that need no browser."""

import re

import pytest

from mobile_api.web.app_files import APP_FOLDER
from scoring.alerts import conditions


def test_no_module_turns_text_into_markup_or_code():
    sinks = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|DOMParser|eval\(")
    modules = list(APP_FOLDER.rglob("*.js"))
    assert modules
    assert [path.name for path in modules if sinks.search(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("fatigue.js", "HIGH_FATIGUE"),
        ("fatigue.js", "EASED_FATIGUE"),
        ("probe-status.js", "LOW_BATTERY_PCT"),
    ],
)
def test_the_app_warns_at_the_limits_of_the_alerts(module, name):
    source = (APP_FOLDER / "components" / module).read_text("utf-8")
    assert float(re.search(rf"const {name} = ([\d.]+);", source)[1]) == getattr(conditions, name)
