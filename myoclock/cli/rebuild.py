"""`myoclock rebuild`."""

from typing import Annotated

import typer

from myoclock.cli import server_options as flags
from scoring.errors import InputError

app = typer.Typer()

Rescore = Annotated[
    bool, typer.Option("--rescore", help="Also score every recording anew. Old scores are kept.")
]


@app.command()
def rebuild(
    data: flags.Data = flags.DEFAULT_DATA, rescore: Rescore = False, models: flags.Models = None
) -> None:
    """Recreate every projection from the log. Stop the server first."""
    from rich.console import Console
    from rich.progress import track

    from myoclock.settings import load_models, load_settings
    from storage.lock import exclusive, existing
    from storage.log import EventLog
    from storage.projections.recordings import settled_recordings
    from streams.rescoring import rescore_recording

    if models and not rescore:
        raise InputError("--model goes with --rescore.")
    chosen = load_models(load_settings(models=models).models)
    with exclusive(existing(data)), EventLog(data) as log:
        log.rebuild()
        print(f"Rebuilt {len(log.projections)} projections.")
        if rescore:
            console = Console(stderr=True)
            rows = settled_recordings(log.db)
            shown = track(rows, "Rescoring", console=console, disable=not console.is_terminal)
            changed = sum(rescore_recording(log, row, chosen) for row in shown)
            print(f"{changed} of {len(rows)} recordings have a new score; the old ones are kept.")
