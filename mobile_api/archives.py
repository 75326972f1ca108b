"""A patient's data as zip archives."""

import json
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from sqlite_utils import Database

from scoring.errors import InputError
from storage.assembly import assemble
from storage.events.base import Logged, PayloadEvent
from storage.export.fhir import patient_bundle
from storage.export.signals import write_recording
from storage.export.stored_bids import write_patient_bids
from storage.export.tables import write_scores
from storage.export.times import iso_time
from storage.projections.recordings import recordings_of
from storage.reading import iter_events

# What signs a device in or reaches it is no part of a record, even as a hash.
_KEYS = {"token_hash", "device_hash", "session_id", "kept", "pairing", "endpoint", "p256dh", "auth"}
_README = """\
This is everything that Myoclock holds about one person.

scores.csv     The result of each test. It opens in a spreadsheet.
fhir.json      The results and screenings, for a doctor's record system (FHIR R4).
recordings/    The signal of each recording (BDF+).
events.jsonl   Every stored event, one a line: details, care team, results, answers, alerts,
               and who looked. Only sign-in and push keys are left out. `payload` is the
               event's array exactly as stored, in Base64.
"""


@contextmanager
def _archive(path: Path) -> Iterator[ZipFile]:
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        yield archive


def write_bids(db: Database, patient_id: str, path: Path) -> None:
    """Uses the folder of `path` for scratch."""
    dataset = path.parent / "bids"
    write_patient_bids(db, patient_id, dataset)
    with _archive(path) as archive:
        for file in sorted(dataset.rglob("*")):
            archive.write(file, file.relative_to(dataset))


def write_everything(db: Database, patient_id: str, now: float, path: Path) -> None:
    """Uses the folder of `path` for scratch."""
    with _archive(path) as archive:
        archive.writestr("README.txt", _README)
        archive.writestr("fhir.json", json.dumps(patient_bundle(db, patient_id, now), indent=1))
        scores = path.parent / "scores.csv"
        with scores.open("wb") as file:
            write_scores(db, patient_id, file)
        archive.write(scores, scores.name)
        with archive.open("events.jsonl", "w", force_zip64=True) as lines:
            for logged in iter_events(db, patient_id=patient_id):
                lines.write(_event_line(logged))
        for row in recordings_of(db, patient_id):
            if row.frames:
                name = f"recordings/{iso_time(row.started_at)[:10]}-{row.id}"
                _add_signal(archive, name, db, row.id, path.parent / "signal.bdf")


def _event_line(logged: Logged) -> bytes:
    event = logged.event
    line = {"type": type(event).__name__, "at": iso_time(logged.at)}
    line |= event.model_dump(mode="json", exclude=_KEYS)
    if isinstance(event, PayloadEvent):
        line["payload"] = b64encode(event.payload).decode()
    return f"{json.dumps(line, ensure_ascii=False)}\n".encode()


def _add_signal(archive: ZipFile, name: str, db: Database, recording_id: str, spare: Path) -> None:
    try:
        write_recording(assemble(db, recording_id).recording()[0], spare)
    except InputError as error:
        archive.writestr(f"{name}.txt", f"{error}\nIts frames are in events.jsonl.\n")
    else:
        archive.write(spare, f"{name}.bdf")
