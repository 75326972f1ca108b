"""The commands of `myoclock admin` for clinicians."""

import sys
from typing import Annotated

import typer

from myoclock.cli.admin_support import checked, find_account, opened, print_table
from myoclock.cli.server_options import DEFAULT_DATA, Data

app = typer.Typer()
PANEL = "Clinicians"

Clinician = Annotated[str, typer.Argument(metavar="EMAIL", help="The clinician's email.")]
ShownName = Annotated[str, typer.Argument(metavar="NAME", help="As others will see it.")]


def _new_password_hash() -> str:
    """A password is never an argument, where other users and the shell's history would see it."""
    from mobile_api.access.passwords import hash_password

    if sys.stdin.isatty():
        return hash_password(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return hash_password(sys.stdin.readline().rstrip("\r\n"))


@app.command(rich_help_panel=PANEL)
def add_clinician(name: ShownName, email: Clinician, data: Data = DEFAULT_DATA) -> None:
    """Create a clinician. The password is asked for, or read from standard input."""
    from mobile_api.access.passwords import set_password
    from mobile_api.enrolment import register_clinician
    from mobile_api.web.fields import Email, Name
    from storage.damage import naming_damage
    from storage.lock import folder
    from storage.log import EventLog

    name, email = checked(Name, "NAME", name), checked(Email, "EMAIL", email)
    password_hash = _new_password_hash()
    with naming_damage(data), EventLog(folder(data)) as log, log.transaction():
        account = find_account(log, register_clinician(log, name, email))
        set_password(log, account, password_hash)
    print(f"{account.name} can now sign in as {account.email}.")


@app.command(rich_help_panel=PANEL)
def reset_password(email: Clinician, data: Data = DEFAULT_DATA) -> None:
    """Give a clinician a new password, and sign them out everywhere."""
    from mobile_api.access.passwords import set_password

    with opened(data) as log:
        account = find_account(log, email, "clinician")
        set_password(log, account, _new_password_hash())
    print(f"{account.name} has a new password.")


@app.command(rich_help_panel=PANEL)
def remove_clinician(email: Clinician, data: Data = DEFAULT_DATA) -> None:
    """Close a clinician's account. Their patients stay."""
    from storage.events.people import AccountClosed
    from storage.projections.people import care_team, links_of

    with opened(data) as log:
        account = find_account(log, email, "clinician")
        links = links_of(log.db, account.id)
        log.append([AccountClosed(account_id=account.id)])
        print(f"Closed the account of {account.name}.")
        for link in links:
            if not any(one.role == "clinician" for one in care_team(log.db, link.patient_id)):
                print(f"Patient {link.patient_id} has no clinician now; see `admin assign`.")


@app.command(rich_help_panel=PANEL)
def clinicians(data: Data = DEFAULT_DATA) -> None:
    """List the clinicians."""
    from storage.projections.people import all_clinicians, links_of

    with opened(data) as log:
        rows = [(c.email, c.name, len(links_of(log.db, c.id))) for c in all_clinicians(log.db)]
    print_table(("email", "name", "patients"), rows, "There is no clinician yet.")
