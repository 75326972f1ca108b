"""The shape that a bare array must have to be a recording."""

from scoring.errors import InputError


def check_array(shape: tuple[int, ...]) -> tuple[int, int]:
    """The two sides of `shape`, leaving out any of length 1."""
    sides = [side for side in shape if side != 1]
    if any(side < 1 for side in sides):
        raise InputError("Its array is empty.")
    if len(sides) > 2:
        raise InputError(
            f"Its array is {' × '.join(map(str, sides))}, but a recording has two sides: "
            "channels and samples. Save one trial of raw EMG in each file."
        )
    first, second = [*sides, 1, 1][:2]
    return first, second
