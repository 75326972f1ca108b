"""The commands of `myoclock admin` for patients and their links."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli.admin_clinicians import Clinician, ShownName
from myoclock.cli.admin_support import checked, find_account, opened, print_table
from myoclock.cli.server_options import DEFAULT_DATA, Data, PublicUrl
from scoring.errors import InputError

if TYPE_CHECKING:
    from storage.log import EventLog
    from storage.projections.people import Account

app = typer.Typer()
PANEL = "Patients"

Patient = Annotated[str, typer.Argument(metavar="PATIENT", help="The patient's id.")]
Anybody = Annotated[
    str, typer.Argument(metavar="WHO", help="An account's id, or a clinician's email.")
]


def _base_url(public_url: str | None) -> str:
    from myoclock.settings import load_settings

    settings = load_settings(public_url=public_url)
    scheme = "https" if settings.tls_cert else "http"
    return settings.public_url or f"{scheme}://127.0.0.1:{settings.port}"


def _patient_and_clinician(
    log: "EventLog", patient: str, email: str
) -> tuple["Account", "Account"]:
    return find_account(log, patient, "patient"), find_account(log, email, "clinician")


def _print_link(log: "EventLog", account_id: str, base_url: str) -> None:
    import segno

    from mobile_api import enrolment

    link = enrolment.join_link(base_url, enrolment.invite(log, account_id))
    if sys.stdout.isatty():
        segno.make_qr(link).terminal(compact=True)
    print(f"This link works once, within {enrolment.INVITATION_S / 86_400:g} days:\n{link}")


@app.command(rich_help_panel=PANEL)
def add_patient(
    name: ShownName,
    born: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The date of birth.")],
    sex: Annotated[str | None, typer.Option(metavar="S", help="female or male.")] = None,
    email: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where their alerts go.")
    ] = None,
    clinician: Annotated[str | None, typer.Option(metavar="EMAIL", help="Whose patient.")] = None,
    public_url: PublicUrl = None,
    data: Data = DEFAULT_DATA,
) -> None:
    """Enrol a patient, and print their id and the link that signs them in."""
    from mobile_api.enrolment import enrol_patient
    from mobile_api.web.fields import Date, Name, OptionalEmail
    from storage.events.people import Sex

    base_url = _base_url(public_url)
    with opened(data) as log:
        patient_id = enrol_patient(
            log,
            checked(Name, "NAME", name),
            checked(Date, "--born", born),
            sex=checked(Sex | None, "--sex", sex and sex.lower()),
            email=checked(OptionalEmail, "--email", email),
            clinician_id=clinician and find_account(log, clinician, "clinician").id,
        )
        print(f"Enrolled patient {patient_id}.")
        _print_link(log, patient_id, base_url)


@app.command(rich_help_panel=PANEL)
def patients(data: Data = DEFAULT_DATA) -> None:
    """List the patients."""
    from storage.projections.people import all_patients, care_team

    with opened(data) as log:
        rows = []
        for patient in all_patients(log.db):
            team = care_team(log.db, patient.id)
            emails = " ".join(link.email or "" for link in team if link.role == "clinician")
            rows.append((patient.id, patient.name, patient.birth_date, emails))
    print_table(("id", "name", "born", "clinicians"), rows, "There is no patient yet.")


@app.command(rich_help_panel=PANEL)
def assign(patient: Patient, email: Clinician, data: Data = DEFAULT_DATA) -> None:
    """Put a patient in a clinician's care."""
    from mobile_api.enrolment import assign_clinician

    with opened(data) as log:
        one, clinician = _patient_and_clinician(log, patient, email)
        assign_clinician(log, one.id, clinician.id)
    print(f"{clinician.name} now looks after {one.name}.")


@app.command(rich_help_panel=PANEL)
def unassign(patient: Patient, email: Clinician, data: Data = DEFAULT_DATA) -> None:
    """End a clinician's access to a patient."""
    from mobile_api.enrolment import end_care

    with opened(data) as log:
        one, clinician = _patient_and_clinician(log, patient, email)
        end_care(log, one.id, clinician.id)
    print(f"{clinician.name} has no access to {one.name}.")


@app.command(rich_help_panel=PANEL)
def invite(who: Anybody, public_url: PublicUrl = None, data: Data = DEFAULT_DATA) -> None:
    """Print a new link that signs somebody in."""
    with opened(data) as log:
        _print_link(log, find_account(log, who).id, _base_url(public_url))


@app.command(rich_help_panel=PANEL)
def sign_out(who: Anybody, data: Data = DEFAULT_DATA) -> None:
    """Sign somebody out on every device, and void their links."""
    from mobile_api.access.sessions import revoke_sessions

    with opened(data) as log:
        account = find_account(log, who)
        revoke_sessions(log, account)
    print(f"{account.name} is signed out everywhere.")


@app.command(rich_help_panel=PANEL)
def erase(
    patient: Patient,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
    data: Data = DEFAULT_DATA,
) -> None:
    """Erase a patient for good, from the log as well."""
    with opened(data) as log:
        account = find_account(log, patient, "patient")
        question = f"Erase {account.name} and all their data? This cannot be undone."
        if not (yes or (sys.stdin.isatty() and typer.confirm(question))):
            raise InputError("Nothing was erased. Confirm with --yes.")
        log.erase(account.id)
        log.scrub()
    print(f"Erased patient {account.id}. Backups made earlier still hold their data.")
