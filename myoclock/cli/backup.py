"""`myoclock backup`."""

from pathlib import Path
from typing import Annotated

import typer

from myoclock.cli.server_options import DEFAULT_DATA, Data

app = typer.Typer()


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The backup, a zip file.")],
    data: Data = DEFAULT_DATA,
    restore: Annotated[
        bool, typer.Option("--restore", help="Unpack FILE into a new data folder instead.")
    ] = False,
) -> None:
    """Back up a server's data, also while it runs, or restore a backup."""
    from storage import backup as backups

    if restore:
        print(f"Restored {backups.restore(file, data):,} events into {data}.")
    else:
        print(f"Backed up {backups.back_up(data, file):,} events to {file}.")
