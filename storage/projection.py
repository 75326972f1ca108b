"""What a projection is."""

import hashlib
from typing import Any, ClassVar

from sqlite_utils import Database

from storage.events.base import Event, Logged


class Projection:
    """Tables that follow from the log alone, updated in the transaction that appends an event.

    `apply` may use nothing but the event, its time, and this projection's own tables. When
    `tables`, `indexes` or `version` change, the projection is rebuilt as the store opens.

    Attributes:
        tables: the column definitions of each table, by its name.
        indexes: each as "table (column, ...)", with a WHERE clause if it is partial.
        handles: the event types that `apply` receives.
    """

    tables: ClassVar[dict[str, str]]
    indexes: ClassVar[tuple[str, ...]] = ()
    handles: ClassVar[tuple[type[Event], ...]]
    version: ClassVar[int] = 1

    def apply(self, db: Database, logged: Logged) -> None:
        raise NotImplementedError

    def apply_alike(self, db: Database, run: list[Logged]) -> None:
        """Apply events of one type and one time. A busy projection may do so in one statement."""
        for logged in run:
            self.apply(db, logged)

    def erase(self, db: Database, patient_id: str) -> None:
        """Leave the tables as if the patient's events had never been logged."""
        for table in self.tables:
            if "patient_id" in db.table(table).columns_dict:
                db.execute(f"DELETE FROM {table} WHERE patient_id = ?", [patient_id])

    @property
    def name(self) -> str:
        return type(self).__name__

    @property
    def fingerprint(self) -> str:
        shape = repr((self.version, self.tables, self.indexes))
        return hashlib.sha256(shape.encode()).hexdigest()[:16]

    def recreate(self, db: Database) -> None:
        """Replace the tables with empty ones."""
        for table, columns in self.tables.items():
            db.execute(f"DROP TABLE IF EXISTS {table}")
            db.execute(f"CREATE TABLE {table} ({columns})")
        for number, index in enumerate(self.indexes):
            db.execute(f"CREATE INDEX {self.name}_{number} ON {index}")


Statements = dict[type[Event], tuple[str, ...]]


class StatementProjection(Projection):
    """A projection that runs fixed SQL `statements` for each type of event.

    They name the event's fields as parameters, and also `:at` and `:position`.
    """

    statements: ClassVar[Statements]

    def __init_subclass__(cls) -> None:
        cls.handles = tuple(cls.statements)

    def fields(self, event: Event) -> dict[str, Any]:
        return event.model_dump(mode="json")

    def apply(self, db: Database, logged: Logged) -> None:
        values = self.fields(logged.event) | {"at": logged.at, "position": logged.position}
        for statement in self.statements[type(logged.event)]:
            db.execute(statement, values)
