"""Whatever was released still exists, and can be called as it was. Additions are free."""

from pathlib import Path

import pytest

from tests.support.surface import surface

RELEASED = Path(__file__).with_name("released_surface.txt")


def parsed(arguments):
    """The names that have a fixed place, in order; all names; and the required ones."""
    words = arguments.split()
    names = [word.removesuffix("!") for word in words]
    placed = names[: names.index("*")] if "*" in names else names
    return placed, set(names) - {"*"}, {word[:-1] for word in words if word.endswith("!")}


def breaks(released, today):
    for name, arguments in released.items():
        if name not in today:
            yield f"{name} is gone"
            continue
        old_placed, old_names, old_required = parsed(arguments)
        placed, names, required = parsed(today[name])
        yield from (f"{name} has lost {one}" for one in sorted(old_names - names))
        yield from (f"{name} now requires {one}" for one in sorted(required - old_required))
        if old_names <= names and placed[: len(old_placed)] != old_placed:
            yield f"{name} has moved an argument"


def test_nothing_released_is_gone_or_requires_more():
    lines = [line.split(":") for line in RELEASED.read_text().splitlines()]
    assert list(breaks(dict(lines), surface())) == []


@pytest.mark.parametrize(
    ("today", "found"),
    [
        ({"f": "a! b * c", "g": "a!"}, []),
        ({"f": "a b c d * e"}, []),
        ({"g": "a! b * c"}, ["f is gone"]),
        ({"f": "a! b"}, ["f has lost c"]),
        ({"f": "a! b! * c"}, ["f now requires b"]),
        ({"f": "a! b * c d!"}, ["f now requires d"]),
        ({"f": "a! d b * c"}, ["f has moved an argument"]),
        ({"f": "a! * b c"}, ["f has moved an argument"]),
    ],
)
def test_only_a_change_that_breaks_a_caller_counts(today, found):
    assert list(breaks({"f": "a! b * c"}, today)) == found
