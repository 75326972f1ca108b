"""The commands of `myoclock admin` for probes."""

from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli.admin_patients import Patient
from myoclock.cli.admin_support import checked, encodable, find_account, opened, print_table
from myoclock.cli.server_options import DEFAULT_DATA, Data

if TYPE_CHECKING:
    from storage.enrolment import Enrolment

app = typer.Typer()
PANEL = "Probes"


Probe = Annotated[str, typer.Argument(metavar="PROBE", help="The probe's id.", callback=encodable)]


def _print_credential(new: "Enrolment") -> None:
    """All but the variables are comments, so that the output can be sourced by a shell."""
    from gateway.mosquitto import password_line

    print(
        "# Shown once: the server keeps only hashes.\n"
        f"MYOCLOCK_PROBE_ID={new.probe_id}\n"
        f"MYOCLOCK_PROBE_SECRET={new.secret}\n"
        f"# The pairing code, for the probe's label: {new.pairing_code}\n"
        "# With Mosquitto, add this line to its password file, in place of any old line for this\n"
        "# probe, and reload it with SIGHUP:\n"
        f"# {password_line(new.probe_id, new.secret)}"
    )


@app.command(rich_help_panel=PANEL)
def add_probe(
    label: Annotated[str, typer.Option(metavar="TEXT", help="What people see it as.")] = "",
    probe_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="The probe's id.", show_default="a random one"),
    ] = None,
    patient: Annotated[
        str | None, typer.Option(metavar="ID", help="Pair it with this patient's id.")
    ] = None,
    data: Data = DEFAULT_DATA,
) -> None:
    """Enrol a probe, and print its credential."""
    from mobile_api.web.fields import Text
    from storage import enrolment

    with opened(data) as log, log.transaction():
        new = enrolment.enrol_probe(log, checked(Text, "--label", label), probe_id)
        if patient:
            enrolment.pair_probe(log, new.probe_id, find_account(log, patient, "patient").id)
    _print_credential(new)


@app.command(rich_help_panel=PANEL)
def probes(data: Data = DEFAULT_DATA) -> None:
    """List the probes."""
    from storage.projections.probes import all_probes

    with opened(data) as log:
        rows = []
        for probe in all_probes(log.db):
            state = "revoked" if probe.revoked else "online" if probe.online else "offline"
            rows.append((probe.id, probe.label, state, probe.battery_pct, probe.patient_id))
    print_table(("id", "label", "state", "battery %", "patient"), rows, "There is no probe yet.")


@app.command(rich_help_panel=PANEL)
def pair(probe: Probe, patient: Patient, data: Data = DEFAULT_DATA) -> None:
    """Pair a probe with a patient."""
    from storage.enrolment import pair_probe

    with opened(data) as log:
        account = find_account(log, patient, "patient")
        pair_probe(log, probe, account.id)
    print(f"Paired {probe} with {account.name}.")


@app.command(rich_help_panel=PANEL)
def unpair(probe: Probe, data: Data = DEFAULT_DATA) -> None:
    """Free a probe for somebody else."""
    from storage.enrolment import unpair_probe

    with opened(data) as log:
        unpair_probe(log, probe)
    print(f"{probe} is unpaired.")


@app.command(rich_help_panel=PANEL)
def revoke_probe(probe: Probe, data: Data = DEFAULT_DATA) -> None:
    """Stop a probe's credential from working."""
    from storage import enrolment

    with opened(data) as log:
        enrolment.revoke_probe(log, probe)
    print(f"Revoked {probe}.")


@app.command(rich_help_panel=PANEL)
def renew_probe(probe: Probe, data: Data = DEFAULT_DATA) -> None:
    """Replace a probe's credential, which also lifts a revocation."""
    from storage.enrolment import replace_credential

    with opened(data) as log:
        new = replace_credential(log, probe)
    _print_credential(new)
