"""The README's examples run, and the manual's links lead somewhere."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import myoclock

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text()
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", README, re.S)


def test_the_commands_run(tmp_path):
    for line in "".join(blocks("console")).splitlines():
        command = [sys.executable, "-m", *shlex.split(line.removeprefix("$ "))]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "mfa" in json.loads(printed)["scores"]
    assert "<html" in (tmp_path / "twin.html").read_text()


def test_the_python_example_runs(capsys):
    (example,) = blocks("python")
    exec(example, {})
    assert re.match(r"Muscle age \d+ \(\d+ to \d+\): typical\n.*fatigue", capsys.readouterr().out)


def test_every_public_name_can_be_imported():
    assert all(getattr(myoclock, name) for name in dir(myoclock))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
