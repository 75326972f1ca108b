"""TMSi Poly5, version 2.03. Each 32-bit channel is described as a low and a high 16-bit half."""

import struct
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gateway.files import limits
from gateway.files.channel import Contents, Heading, channels_of
from gateway.files.decoding import decode_label
from gateway.files.options import Request
from gateway.files.sources import OpenFile, Records, RecordSource, as_floats
from scoring.errors import InputError
from scoring.recording import Floats

# Version, stored rate, halves, samples, samples in a block, compression.
_HEADER = struct.Struct("<31xH81x2xHxHI4x14x4xH2xH64x")
_HALF = struct.Struct("<41p4x11p80x")  # name and unit
_BLOCK_HEADER_BYTES = 86


def load(request: Request) -> Contents:
    file = OpenFile(request.path)
    version, rate_hz, halves, declared, per_block, compressed = _HEADER.unpack(
        file.read(0, _HEADER.size)
    )
    if version != 203 or compressed:
        raise InputError("Only uncompressed Poly5 of version 2.03 is read. Export it as EDF.")
    if not (halves and halves % 2 == 0 and per_block and rate_hz):
        raise InputError("Its header is damaged: it counts no channels, samples or rate.")
    count = halves // 2
    limits.check_columns(count)
    described = list(_HALF.iter_unpack(file.read(_HEADER.size, halves * _HALF.size)))[::2]
    if not all(name.startswith(b"(Lo)") for name, _ in described):
        raise InputError("Its channels are not all 32-bit, or its header is damaged.")
    headings = [
        Heading(decode_label(name[4:]), decode_label(unit), rate_hz, declared_samples=declared)
        for name, unit in described
    ]
    block_bytes = _BLOCK_HEADER_BYTES + 4 * count * per_block
    blocks = Records(file, _HEADER.size + halves * _HALF.size, block_bytes, last_may_be_short=True)
    whole, rest = divmod(file.size - blocks.offset, block_bytes)
    stored = whole * per_block + max(rest - _BLOCK_HEADER_BYTES, 0) // (4 * count)
    # The last block is padded. A recorder that crashed never wrote the final count.
    samples = declared if stored - per_block <= declared <= stored and declared else stored
    source = RecordSource(blocks, per_block, (count, samples), partial(_decode, count))
    return Contents(channels_of(headings, source))


def _decode(count: int, blocks: NDArray[np.uint8]) -> Floats:
    values = np.ascontiguousarray(blocks[:, _BLOCK_HEADER_BYTES:]).view("<f4")
    return as_floats(values).reshape(-1, count).T
