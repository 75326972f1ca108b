import json
import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.wire.bodies import End, Samples, Start, Status
from gateway.wire.frames import Frame, as_event, decode, encode
from gateway.wire.limits import MAX_SAMPLES, MAX_SEQUENCE, FrameRefused
from scoring.grid import Grid
from storage.assembly import Assembly
from storage.codec import decode as decode_event
from storage.codec import encode as encode_event

ID = "ab" * 16
START = {"protocol": "cyclic", "rate_hz": 1000, "unit": "uV", "names": ["a", "b"]}
FRAMES = [
    Frame(ID, 7, 0, Start(**START, grid=Grid.parse("2x1"), scales=(0.5, 2), offset_samples=9)),
    Frame(ID, 7, 1, Samples(0, 2, "int16", bytes(range(16)))),
    Frame(ID, 7, 2, Samples(4, 2, "float32", np.float32([1, np.nan]).tobytes())),
    Frame(ID, 7, 3, End(5)),
    Frame(ID, 7, 0, Status(123, True, 80)),
    Frame(ID, 0, 0, Status(2**64 - 1, False)),
]


def sealed(data):
    return data + struct.pack("<I", zlib.crc32(data))


def start_frame(fields):
    return sealed(encode(FRAMES[0])[:28] + json.dumps(fields).encode())


def refused_or_usable(data):
    """Whatever is not refused must go through the log, and a start must make a recording."""
    with suppress(FrameRefused):
        event = as_event(frame := decode(data), "probe", "patient")
        assert decode_event(encode_event(event)) == event
        assembly = Assembly()
        assembly.add(event)
        if isinstance(frame.body, Start):
            assert assembly.recording()[0].channels == len(frame.body.names)


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frame_survives_the_wire(frame):
    assert decode(encode(frame)) == frame


@pytest.mark.parametrize("frame", FRAMES)
def test_every_flipped_bit_and_every_cut_is_refused(frame):
    data = encode(frame)
    number = int.from_bytes(data)
    flipped = [(number ^ 1 << bit).to_bytes(len(data)) for bit in range(8 * len(data))]
    for damaged in flipped + [data[:length] for length in range(len(data))]:
        with pytest.raises(FrameRefused):
            decode(damaged)


@settings(max_examples=500)
@given(
    st.sampled_from(FRAMES),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 4), st.binary(max_size=8)), max_size=4),
)
def test_fuzzed_frames_with_a_right_checksum_give_only_refusals(frame, edits):
    data = bytearray(encode(frame)[:-4])
    for place, length, replacement in edits:
        place %= len(data) or 1
        data[place : place + length] = replacement
    refused_or_usable(sealed(bytes(data)))


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just("2x1"),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["name", "pitch_mm", "positions", "reference"]), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(list(Start.model_fields)), JSON, max_size=2))
def test_fuzzed_descriptions_give_only_refusals(changes):
    refused_or_usable(start_frame(START | changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rate_hz": 1}, "rate_hz .* 50"),
        ({"rate_hz": float("nan")}, "rate_hz"),
        ({"names": []}, "names"),
        ({"names": ["x"] * 513}, "at most 512"),
        ({"protocol": "dancing"}, "sit-to-stand"),
        ({"grid": "8x4"}, "grid has 32 channels, but names has 2"),
        ({"grid": "round"}, "rows x columns"),
        ({"muscles": ["a", "b", "c"]}, "3 entries for 2 channels"),
        ({"scales": [1]}, "one for each row"),
        ({"scales": [1, 0]}, "not 0"),
        ({"probe_count": 11}, "probe_count .* 10"),
        ({"offset_samples": 120_001}, "120 s"),
    ],
)
def test_a_bad_description_is_refused_by_name(changes, words):
    with pytest.raises(FrameRefused, match=words):
        decode(start_frame(START | changes))


@pytest.mark.parametrize(
    ("sequence", "body", "words"),
    [
        (0, End(1), "sequence number is 0"),
        (MAX_SEQUENCE + 1, End(1), "sequence number"),
        (1, FRAMES[0].body, "sequence 0, not 1"),
        (1, End(MAX_SAMPLES + 1), "sample count"),
        (1, Samples(MAX_SAMPLES, 1, "int16", bytes(2)), "limit"),
        (1, Samples(2**25, 64, "int16", bytes(128)), "limit"),
        (1, Samples(0, 0, "int16", bytes(2)), "rows is 0"),
        (1, Samples(0, 2, "int16", bytes(6)), "6 bytes"),
        (1, Samples(0, 2, "int16", b""), "0 bytes"),
        (1, Samples(0, 1, "float32", np.float32("inf").tobytes()), "infinite"),
        (0, Status(0, True, 101), "battery"),
    ],
)
def test_a_frame_beyond_the_limits_is_refused(sequence, body, words):
    with pytest.raises(FrameRefused, match=words) as refusal:
        decode(encode(Frame(ID, 7, sequence, body)))
    assert refusal.value.frame == (ID, sequence)


def test_four_hours_of_a_64_channel_grid_are_within_the_limits():
    last = Frame(ID, 7, 4 * 3600 * 8, Samples(4 * 3600 * 2048, 68, "float64", bytes(256 * 68 * 8)))
    assert decode(encode(last)) == last


def test_fields_of_a_later_version_are_ignored():
    assert decode(start_frame(START | {"firmware": "2.1"})).body == Start(**START)
