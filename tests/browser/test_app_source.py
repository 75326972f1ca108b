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
        ("components/fatigue.js", "HIGH_FATIGUE"),
        ("components/fatigue.js", "EASED_FATIGUE"),
        ("components/probe-status.js", "LOW_BATTERY_PCT"),
        ("screens/guided/running.js", "CONFIRMING_WINDOWS"),
    ],
)
def test_the_app_warns_at_the_limits_of_the_alerts(module, name):
    source = (APP_FOLDER / module).read_text("utf-8")
    assert float(re.search(rf"const {name} = ([\d.]+);", source)[1]) == getattr(conditions, name)
