"""Many rows in few statements.

SQLite gives up the interpreter for each statement, and for each row of an `executemany`. On a busy
server the writer then waits longer to get it back than it works.
"""

from collections.abc import Sequence
from itertools import chain

from sqlite_utils import Database

ROWS_AT_ONCE = 64  # each count of rows is a statement of its own to prepare and keep


def write_rows(db: Database, statement: str, rows: Sequence[Sequence[object]]) -> int:
    """Run `statement` with `rows` in place of its `{rows}`, and return the last inserted rowid."""
    last = 0
    for first in range(0, len(rows), ROWS_AT_ONCE):
        some = rows[first : first + ROWS_AT_ONCE]
        marks = ",".join([f"({','.join('?' * len(some[0]))})"] * len(some))
        cursor = db.conn.execute(statement.format(rows=marks), [*chain.from_iterable(some)])
        last = cursor.lastrowid or 0
    return last
