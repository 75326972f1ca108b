"""`myoclock rebuild`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from myoclock.cli import server_options as flags
from scoring.errors import InputError

if TYPE_CHECKING:
    from scoring.mfa import MfaModel
    from storage.log import EventLog

app = typer.Typer()

Rescore = Annotated[
    bool, typer.Option("--rescore", help="Also score every recording anew. Old scores are kept.")
]


@app.command()
def rebuild(
    data: flags.Data = flags.DEFAULT_DATA, rescore: Rescore = False, models: flags.Models = None
) -> None:
    """Recreate every projection from the log. Stop the server first."""
    from myoclock.settings import load_models, load_settings
    from storage.damage import REMEDY, naming_damage
    from storage.lock import exclusive, existing
    from storage.log import EventLog

    if models and not rescore:
        raise InputError("--model goes with --rescore.")
    chosen = load_models(load_settings(models=models).models)
    with exclusive(existing(data)), naming_damage(data), EventLog(data) as log:
        kept = _rebuild_projections(log, data)
        if rescore:
            kept += _rescore(log, data, chosen)
    if kept:
        print(*kept, sep="\n", file=sys.stderr)
        raise InputError(f"The log is damaged. All else is done, and nothing was deleted. {REMEDY}")


def _rebuild_projections(log: "EventLog", data: Path) -> list[str]:
    """Returns a line for each projection that a damaged event keeps from being rebuilt."""
    from storage.damage import DamagedLog, naming_damage

    kept = []
    for projection in log.projections:
        try:
            with naming_damage(data, types=projection.handles):
                log.rebuild([projection])
        except DamagedLog as damage:
            kept.append(f"Kept the projection {projection.name} as it was: {damage.cause}.")
    print(f"Rebuilt {len(log.projections) - len(kept)} projections.")
    return kept


def _rescore(log: "EventLog", data: Path, models: list["MfaModel"]) -> list[str]:
    """Returns a line for each recording that a damaged event keeps from being scored."""
    from rich.console import Console
    from rich.progress import track

    from storage.damage import DamagedLog, naming_damage
    from storage.projections.recordings import settled_recordings
    from streams.rescoring import rescore_recording

    console, rows = Console(stderr=True), settled_recordings(log.db)
    changed, kept = 0, []
    for row in track(rows, "Rescoring", console=console, disable=not console.is_terminal):
        try:
            with naming_damage(data, patient_id=row.patient_id):
                changed += rescore_recording(log, row, models)
        except DamagedLog as damage:
            kept.append(f"Kept the score of recording {row.id} as it was: {damage.cause}.")
    print(f"{changed} of {len(rows)} recordings have a new score; the old ones are kept.")
    return kept
