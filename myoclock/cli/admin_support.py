"""What the commands of `myoclock admin` share: the log, looking people up, and tables."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from scoring.errors import InputError

if TYPE_CHECKING:
    from storage.log import EventLog
    from storage.projections.people import Account


@contextmanager
def opened(data: Path) -> Iterator["EventLog"]:
    """The log of an existing data folder."""
    from storage.damage import naming_damage
    from storage.lock import existing
    from storage.log import EventLog

    with naming_damage(data), EventLog(existing(data)) as log:
        yield log


def checked(kind: Any, what: str, value: object) -> Any:
    """`value` as the API would take it for a field of this `kind`."""
    from pydantic import TypeAdapter, ValidationError

    try:
        return TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        raise InputError(f"{what} is {value!r}. {error.errors()[0]['msg']}.") from None


def encodable(argument: str) -> str:
    """An argument that is not UTF-8 holds surrogates, which SQLite refuses."""
    return argument.encode(errors="replace").decode()


def find_account(log: "EventLog", who: str, role: str | None = None) -> "Account":
    """The account with this id, or the clinician with this email."""
    from storage.projections.people import clinician_with_email, get_account

    text = encodable(who)
    account = get_account(log.db, text) or clinician_with_email(log.db, text)
    if account is None or role not in (None, account.role):
        listing = "clinicians" if role == "clinician" or "@" in who else "patients"
        raise InputError(
            f"No {role or 'account'} is known as {who!r}. `myoclock admin {listing}` lists them."
        )
    return account


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]], if_empty: str) -> None:
    """Plain columns that are never wrapped or cut, so that an id can be copied."""
    if not rows:
        print(if_empty)
        return
    lines = [[heading.upper() for heading in headings]]
    lines += [["-" if cell in (None, "") else str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
