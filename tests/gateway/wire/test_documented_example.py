"""The worked example of docs/probe-protocol.md, sent as firmware would send it."""

import json
import re
import struct
import zlib
from pathlib import Path

from gateway.wire.messages import parse_message
from gateway.wire.topics import topic
from tests.support.waiting import eventually

PAGE = Path(__file__).parents[3] / "docs" / "probe-protocol.md"


async def test_the_documented_bytes_give_the_documented_samples(rig, monkeypatch):
    example = PAGE.read_text().split("## Worked example")[1]
    description, samples, end, ack = re.findall(r"```\w+\n(.*?)```", example, re.S)[:4]
    samples, end = (bytes.fromhex(re.sub(r"   .*", "", block)) for block in (samples, end))
    start = b"MY\x01\x01" + bytes(range(16)) + struct.pack("<II", 7, 0) + description.encode()
    start = samples[:16] + start + struct.pack("<I", zlib.crc32(start))

    with monkeypatch.context() as patch:
        patch.setattr("secrets.token_hex", lambda size: "example")
        patch.setattr("secrets.randbelow", lambda limit: 6)
        device = await rig.device()
    async with rig.wire(device) as wire:
        for message in (start, samples, end):
            wire.link.send(topic(device.id, "frames"), message)
        await eventually(lambda: len(wire.acked()) == 3)

    recording_id = json.loads(ack)["recording_id"]
    assert parse_message(ack).sequences == [(0, 2)]
    assert wire.acked() == {(recording_id, sequence) for sequence in range(3)}
    recording = await rig.whole(recording_id)
    assert recording.names == ("left", "right")
    assert recording.read().tolist() == [[50, -1, 0], [150, 0.5, -200]]
