"""A pytest plugin that keeps the cores busy, and with the tests rather than with garbage."""

import gc

import pytest

# The workers take whole files in this order, and what is not named comes last. A file that mostly
# waits is followed by a folder that computes, and the run ends on files of a second or two.
ORDER = (
    "tests/system/test_cluster.py",
    "tests/browser/test_every_screen.py",
    "tests/scoring/",
    "tests/system/test_kills.py",
    "tests/browser/",
    "tests/system/",
    "tests/test_readme.py",
    "tests/twin/",
    "tests/gateway/probe/",
    "tests/myoclock/",
    "tests/streams/",
    "tests/gateway/",
    "tests/storage/",
)


def pytest_collection_modifyitems(items):
    def turn(item):
        turns = (turn for turn, start in enumerate(ORDER) if item.nodeid.startswith(start))
        return next(turns, len(ORDER))

    items.sort(key=turn)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported stays to the end, so the garbage collector need never walk it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.collect()
        gc.freeze()
        gc.enable()
