"""The one place where the rooms are wired together into a running server."""
