"""`myoclock admin`."""

import typer

from myoclock.cli import admin_clinicians, admin_patients, admin_probes
from myoclock.cli.admin_support import opened, print_table
from myoclock.cli.server_options import DEFAULT_DATA, Data

app = typer.Typer()
admin = typer.Typer(no_args_is_help=True)
app.add_typer(admin, name="admin", help="Tend people and probes, also beside a running server.")
for part in (admin_clinicians, admin_patients, admin_probes):
    admin.add_typer(part.app)


@admin.command()
def set_aside(data: Data = DEFAULT_DATA) -> None:
    """List the events that made an agent raise."""
    from storage.events.recordings import EventSetAside
    from storage.export.times import iso_time
    from storage.reading import iter_events

    with opened(data) as log:
        rows = [
            (iso_time(logged.at), event.agent, event.event_id, event.error)
            for logged in iter_events(log.db, types=[EventSetAside])
            if isinstance(event := logged.event, EventSetAside)
        ]
    print_table(("time", "agent", "event", "error"), rows, "No event has been set aside.")
