"""Studies that validate the twin, and scoring on the twin.

A study is a module of this package with `def run(context: Context) -> list[Section]`.
"""

from importlib import import_module

from twin.checks import check_choice
from twin.studies.findings import Context, Section

STUDIES = ("ageing", "endurance", "signatures", "realism", "mfa", "alerts")


def run_study(name: str, context: Context) -> list[Section]:
    check_choice("study", name, STUDIES)
    sections: list[Section] = import_module(f"twin.studies.{name}").run(context)
    return sections
