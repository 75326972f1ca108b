"""Takes an uploaded file into the log, as if a probe had sent it."""

import asyncio
from typing import Any

from gateway.files import ReadOptions, read_recording
from gateway.ingest import ingest
from mobile_api.config import Upload
from storage.store import Store


async def take_upload(store: Store, upload: Upload) -> str:
    options: dict[str, Any] = dict(upload.options)
    recording = await asyncio.to_thread(read_recording, upload.path, ReadOptions(**options))
    return await ingest(
        store.append, recording, upload.protocol, upload.patient_id, upload.recorded_at
    )
