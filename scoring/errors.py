"""The error that every room raises for a user's mistake."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and, where there is one, the fix."""
