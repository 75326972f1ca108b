"""`myoclock export`: stored recordings and scores as BIDS-EMG, CSV or FHIR."""

import json
import sys
import time
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Annotated, BinaryIO

import typer

from myoclock.cli.server_options import DEFAULT_DATA, Data
from scoring.errors import InputError
from storage.export.atomic import replacing

app = typer.Typer()
export = typer.Typer(no_args_is_help=True)
app.add_typer(export, name="export", help="Write stored data as BIDS-EMG, CSV or FHIR.")

_PATIENT = typer.Option("--patient", metavar="ID", help="The patient's id.")
_RECORDING = typer.Option("--recording", metavar="ID", help="The id that `export scores` lists.")
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Standard output if left out.")]


def _output(out: Path | None) -> AbstractContextManager[BinaryIO]:
    return replacing(out) if out else nullcontext(sys.stdout.buffer)


@export.command()
def bids(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder.")],
    patient: Annotated[str | None, _PATIENT] = None,
    recording: Annotated[str | None, _RECORDING] = None,
    data: Data = DEFAULT_DATA,
) -> None:
    """A patient or one recording as BIDS-EMG. For twins, see `myoclock cohort --bids`."""
    from myoclock.exporting import snapshot
    from storage.export.stored_bids import write_patient_bids, write_recording_bids

    if bool(patient) == bool(recording):
        raise InputError("Give either --patient or --recording.")
    write = write_patient_bids if patient else write_recording_bids
    with snapshot(data, patient_id=patient or None, recording_id=recording or None) as db:
        paths = write(db, patient or recording or "", out)
    print(f"Wrote {len(paths)} recording{'s' * (len(paths) > 1)} to {out}")


@export.command()
def scores(
    patient: Annotated[str | None, _PATIENT] = None, out: Out = None, data: Data = DEFAULT_DATA
) -> None:
    """A CSV row for each test of a patient, or of every patient."""
    from myoclock.exporting import snapshot
    from storage.export.tables import write_scores

    with snapshot(data, patient_id=patient) as db, _output(out) as file:
        write_scores(db, patient, file)


@export.command()
def features(
    recording: Annotated[str, _RECORDING], out: Out = None, data: Data = DEFAULT_DATA
) -> None:
    """A CSV row for each channel in each rolling window of a recording."""
    from myoclock.exporting import snapshot
    from storage.export.tables import write_features

    with snapshot(data, recording_id=recording) as db, _output(out) as file:
        write_features(db, recording, file)


@export.command()
def fhir(patient: Annotated[str, _PATIENT], out: Out = None, data: Data = DEFAULT_DATA) -> None:
    """A patient's scores and screenings as a FHIR R4 bundle."""
    from myoclock.exporting import snapshot
    from storage.export.fhir import patient_bundle

    with snapshot(data, patient_id=patient) as db, _output(out) as file:
        bundle = patient_bundle(db, patient, time.time())
        file.write(json.dumps(bundle, indent=2, ensure_ascii=False).encode() + b"\n")
