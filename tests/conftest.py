"""Fixtures for every test: real recordings, outside programs, the command line."""

import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# Workers and servers keep the memory of freed arrays, and need not fault it in again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(256 * 2**20))

import shutil  # noqa: E402
from pathlib import Path  # noqa: E402
from types import SimpleNamespace  # noqa: E402

import pytest  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from gateway.files import reader  # noqa: E402
from myoclock.cli.main import main  # noqa: E402

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

RECORDINGS = Path(__file__).parents[2] / "shared" / "recordings"


@pytest.fixture(scope="session")
def recordings():
    """The folder of other people's recordings, which is not part of the project."""
    if not RECORDINGS.is_dir():
        pytest.skip("../shared/recordings is absent")
    return RECORDINGS


@pytest.fixture
def read_in_this_process(monkeypatch):
    """Spares the second that a child takes to start. `files/test_isolation.py` covers that."""
    monkeypatch.setattr(reader, "_NATIVE", set())


@pytest.fixture(scope="session")
def missing():
    """Skip for want of something that .ci/run installs; under .ci/run, fail."""

    def report(what):
        if os.environ.get("MYOCLOCK_REQUIRE_PROGRAMS"):
            pytest.fail(f"{what} is not installed")
        pytest.skip(f"{what} is not installed")

    return report


@pytest.fixture(scope="session")
def program(missing):
    """Find an outside program by any of its names."""

    def find(*names):
        search = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"])
        found = (shutil.which(name, path=search) for name in names)
        return next(filter(None, found), None) or missing(names[0])

    return find


@pytest.fixture
def cli(capsys):
    """Run `myoclock ARGS` in this process; gives .code, .out and .err."""

    def run(*args):
        with pytest.raises(SystemExit) as stop:
            main([str(arg) for arg in args])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=stop.value.code or 0, out=out, err=err)

    return run
