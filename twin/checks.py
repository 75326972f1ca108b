"""Checks of a caller's choices, with messages that name the parameter and its limits."""

from collections.abc import Collection
from numbers import Integral, Real

from scoring.errors import InputError


def check_range(name: str, value: float, low: float, high: float) -> None:
    if not isinstance(value, Real):
        raise InputError(f"{name} is {value!r}, but must be a number from {low:g} to {high:g}.")
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}, but must be from {low:g} to {high:g}.")


def check_whole(name: str, value: int, low: int = 0) -> None:
    if not isinstance(value, Integral) or value < low:
        raise InputError(f"{name} is {value!r}, but must be a whole number, {low} or more.")


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if value not in tuple(choices):
        raise InputError(f"{name} is {value!r}, but must be one of {', '.join(choices)}.")
