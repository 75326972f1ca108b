"""A patient's data as files."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from aiohttp import web
from sqlite_utils import Database

from mobile_api import archives
from mobile_api.routes.recording_models import own_recording
from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal
from mobile_api.web.streaming import write_or_hang_up
from scoring.errors import InputError
from storage.assembly import assemble
from storage.damage import naming_damage
from storage.export.fhir import patient_bundle
from storage.export.signals import write_recording
from storage.export.tables import write_features, write_scores

CHUNK_BYTES = 2**20
MEDIA_TYPES = {
    ".bdf": "application/octet-stream",
    ".csv": "text/csv",
    ".json": "application/fhir+json",
    ".zip": "application/zip",
}


async def download_everything(call: Call) -> web.StreamResponse:
    """All that is held about a patient: events, signals, scores and screening, in one archive."""
    now = call.store.clock()
    return await _download(
        call,
        "myoclock-everything.zip",
        lambda db, path: archives.write_everything(db, call.patient_id, now, path),
    )


async def download_bids(call: Call) -> web.StreamResponse:
    """The patient's scored tests as a BIDS-EMG dataset, without name or date of birth."""
    return await _download(
        call, "myoclock-bids.zip", lambda db, path: archives.write_bids(db, call.patient_id, path)
    )


async def download_fhir(call: Call) -> web.StreamResponse:
    """Scores and screening as a FHIR R4 bundle."""

    def write(db: Database, path: Path) -> None:
        path.write_text(json.dumps(patient_bundle(db, call.patient_id, call.store.clock())))

    return await _download(call, "myoclock-fhir.json", write)


async def download_scores(call: Call) -> web.StreamResponse:
    """A row of scores for each test."""

    def write(db: Database, path: Path) -> None:
        with path.open("wb") as file:
            write_scores(db, call.patient_id, file)

    return await _download(call, "myoclock-scores.csv", write)


async def download_features(call: Call, recording_id: str) -> web.StreamResponse:
    """A row of rolling features for each channel and window of a recording."""

    def write(db: Database, path: Path) -> None:
        with path.open("wb") as file:
            write_features(db, own_recording(db, call.patient_id, recording_id).id, file)

    return await _download(call, "myoclock-features.csv", write)


async def download_signal(call: Call, recording_id: str) -> web.StreamResponse:
    """A recording's samples as BDF+."""

    def write(db: Database, path: Path) -> None:
        if not own_recording(db, call.patient_id, recording_id).frames:
            raise Refusal(409, "No samples are held for this recording.")
        write_recording(assemble(db, recording_id).recording()[0], path)

    return await _download(call, "myoclock-signal.bdf", write)


async def _download(
    call: Call, name: str, write: Callable[[Database, Path], None]
) -> web.StreamResponse:
    """Write the whole file first, so that a slow client holds no snapshot of the database."""

    def write_file(db: Database, path: Path) -> None:
        with naming_damage(call.store.data, patient_id=call.patient_id):
            write(db, path)

    async with call.services.scratch.folder() as folder:
        path = folder / name
        try:
            async with call.services.scratch.turn:
                await call.store.query(write_file, path)
        except InputError as error:
            raise Refusal(409, str(error)) from None
        return await _send(call.request, path)


async def _send(request: web.Request, path: Path) -> web.StreamResponse:
    response = web.StreamResponse(
        headers={"Content-Disposition": f'attachment; filename="{path.name}"'}
    )
    response.content_type, response.content_length = MEDIA_TYPES[path.suffix], path.stat().st_size
    with path.open("rb") as file, suppress(ConnectionError):
        await response.prepare(request)
        while chunk := await asyncio.to_thread(file.read, CHUNK_BYTES):
            await write_or_hang_up(request, response, chunk)
    return response
