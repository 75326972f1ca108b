"""Damage to a stored event, as a failing disk might leave it."""

import sqlite3
from contextlib import closing

from storage.schema import DATABASE_NAME


def damage(folder, kind, data="{"):
    """Overwrite the fields of the first event of a type, and return its position."""
    with closing(sqlite3.connect(folder / DATABASE_NAME, isolation_level=None)) as db:
        (position,) = db.execute(
            "SELECT min(position) FROM events WHERE type = ?", [kind]
        ).fetchone()
        db.execute("DROP TRIGGER events_never_change")
        db.execute("UPDATE events SET data = ? WHERE position = ?", [data, position])
    return position
