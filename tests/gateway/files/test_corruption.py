"""A damaged file in a format that Myoclock parses itself gives samples or a clear error."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.errors import InputError
from tests.support import sample_files
from tests.support.sample_files import SAMPLES, lines, read_bytes, table


def npy():
    file = io.BytesIO()
    np.save(file, np.vstack([np.arange(600) / 1000, SAMPLES]))
    return file.getvalue()


def shortened(text):
    return "".join(text.splitlines(keepends=True)[:80]).encode()


FILES = {
    "csv": shortened(lines(table())),
    "delsys": shortened(sample_files.delsys()),
    "opensignals": shortened(sample_files.opensignals()),
    "biometrics": shortened(sample_files.biometrics()),
    "emt": shortened(sample_files.emt()),
    "edf": sample_files.edf(annotations=[]).replace(b"EDF+C", b"EDF+D"),
    "poly5": sample_files.poly5(),
    "tdf": sample_files.tdf(((0, 100), (250, 350))),
    "tdf-frames": sample_files.tdf(by_frame=True),
    "npy": npy(),
}
SPLINTERS = [
    b"",
    b"\0\0\0\0",
    b"\xff\xff\xff\x7f",
    b"-",
    b"0",
    b"1e999",
    b"nan",
    b'"',
    b"\n",
    b",",
    b"\t",
]


def corrupt(content, seed):
    """Overwrite, insert or cut in a few places, mostly within the header."""
    random, data = np.random.default_rng(seed), bytearray(content)
    for _ in range(random.integers(1, 5)):
        at = int(random.integers(min(len(data), random.choice([150, 1100, len(data)])) + 1))
        piece = SPLINTERS[random.integers(len(SPLINTERS))] or random.bytes(random.integers(1, 5))
        how = random.random()
        end = at + len(piece) if how < 0.75 else at if how < 0.9 else len(data)
        data[at:end] = piece
    return bytes(data)


@pytest.mark.parametrize("form", FILES)
@settings(max_examples=60)
@given(seed=st.integers(0, 2**32))
def test_a_corrupt_file_gives_a_recording_or_a_clear_error(tmp_path, form, seed):
    try:
        recording = read_bytes(tmp_path, corrupt(FILES[form], seed), f"a.{form}")
    except InputError as error:
        message = str(error)
    else:
        assert not np.isinf(recording.read(0, 10_000)).any()
        return
    assert message.startswith(f"a.{form}: ")
    assert "\n" not in message
    assert len(message) < 2000
