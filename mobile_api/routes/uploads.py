"""Taking a file as a recording."""

import asyncio
import os
import re
import shutil
from pathlib import Path
from typing import Annotated

from aiohttp import web
from pydantic import Field

from mobile_api.config import Upload
from mobile_api.routes.recording_models import Recording, own_recording, summary
from mobile_api.web.call import Call
from mobile_api.web.errors import Refusal, bad_field
from mobile_api.web.fields import Text
from scoring.clinical.form import TYPED, Form
from scoring.errors import InputError
from scoring.protocols import Protocol

CHUNK_BYTES = 2**20
STALL_S = 60.0
KEPT_FREE_BYTES = 2**28  # so that an upload cannot take the room that live probes need
CLOCK_SLACK_S = 300.0

# The readers' messages name the command line's flags.
_FLAG = re.compile(r"--(rate|unit|grid|channels|sheet|muscle)\b")
_SPOKEN = {"rate": "sampling rate", "channels": "list of channels"}


class FileFacts(Form):
    """The options of `myoclock analyze`. Each overrides what the file says."""

    rate_hz: Annotated[float, Field(gt=0, le=10**6), TYPED] | None = None
    unit: Text | None = Field(None, description="uV, mV, V or counts.")
    grid: Text | None = Field(None, description="Such as 8x4, 13x5@8 or GR08MM1305.")
    channels: Text | None = Field(None, description="Names, numbers from 1, or ranges: 1-4,RF.")
    sheet: Text | None = None
    muscle: Text | None = None


class UploadFacts(FileFacts):
    protocol: Protocol
    filename: Text = Field("upload", description="For messages; the format is told by content.")
    recorded_at: Annotated[float, Field(gt=0), TYPED] | None = Field(
        None, description="When it was recorded, if not just now."
    )


async def upload_recording(call: Call, query: UploadFacts) -> Recording:
    """Send a file of any format that `myoclock analyze` reads, as the body, to be scored."""
    _check_time(call, query.recorded_at)
    options = query.model_dump(include=set(FileFacts.model_fields))
    async with call.services.scratch.folder() as folder:
        path = folder / _safe_name(query.filename)
        await _receive(call.request, path, call.services.config.max_upload_bytes)
        upload = Upload(path, call.patient_id, query.protocol, options, query.recorded_at)
        try:
            async with call.services.scratch.turn:
                recording_id = await call.services.adapters.intake(upload)
        except InputError as error:
            raise _as_form_error(str(error).replace(f"{folder}{os.sep}", "")) from None
    return await call.store.query(
        lambda db: summary(db, own_recording(db, call.patient_id, recording_id))
    )


def _check_time(call: Call, recorded_at: float | None) -> None:
    if recorded_at is None:
        return
    if recorded_at > call.store.clock() + CLOCK_SLACK_S:
        raise bad_field("recorded_at", "This time lies in the future.")
    if (call.permit.patient.age_years(recorded_at) or 0) < 0:
        raise bad_field("recorded_at", "This time lies before the patient's birth.")


def _safe_name(filename: str) -> str:
    return re.sub(r"[^\w. -]|^[. ]|--", "_", filename[-50:])


async def _receive(request: web.Request, path: Path, most_bytes: int) -> None:
    """Write the body to `path` as it comes, with no more than a chunk in memory."""
    room = shutil.disk_usage(path.parent).free - KEPT_FREE_BYTES
    _check_size(request.content_length or 0, most_bytes, room)
    with path.open("wb") as file:
        while chunk := await _next_chunk(request):
            _check_size(file.tell() + len(chunk), most_bytes, room)
            await asyncio.to_thread(file.write, chunk)


async def _next_chunk(request: web.Request) -> bytes:
    try:
        async with asyncio.timeout(STALL_S):
            return await request.content.read(CHUNK_BYTES)
    except TimeoutError:
        raise Refusal(408, f"The upload stood still for {STALL_S:g} s.") from None


def _check_size(size: int, most_bytes: int, room: int) -> None:
    if size > most_bytes:
        limit = f"{most_bytes / 2**20:,.0f} MiB"
        raise bad_field("file", f"The file is over the limit of {limit}. Split it.", 413)
    if size > room:
        raise bad_field("file", "The server's disk has no room for this file.", 413)


def _as_form_error(message: str) -> Refusal:
    """Blame the first option that the message names, or else the file."""

    def spoken(flag: re.Match[str]) -> str:
        opens_sentence = flag.start() == 0 or flag.string.endswith(": ", 0, flag.start())
        return f"{'The' if opens_sentence else 'the'} {_SPOKEN.get(flag[1], flag[1])}"

    named = _FLAG.search(message) or re.match(r"(grid) is", message)
    if not named:
        return bad_field("file", message)
    message = message.replace(f"with --{named[1]}", "in this field")
    field = "rate_hz" if named[1] == "rate" else named[1]
    return bad_field(field, _FLAG.sub(spoken, message))
