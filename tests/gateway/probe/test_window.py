import sqlite3
from contextlib import closing

import pytest

from gateway.probe.buffer import Buffer
from gateway.probe.clock import ServerClock
from gateway.probe.window import FIRST_RESEND_S, WINDOW_BYTES, WINDOW_FRAMES, Window
from gateway.wire.messages import Ack, State
from scoring.errors import InputError

ID = "ab" * 16


@pytest.fixture
def buffer(tmp_path):
    with closing(Buffer(tmp_path / "buffer")) as buffer:
        yield buffer


def filled(buffer, frames, size=1):
    for sequence in range(frames):
        buffer.add(ID, sequence, 1, bytes([sequence]) * size)
    return Window(buffer)


def test_each_acknowledgement_makes_room_for_as_many_frames(buffer):
    window = filled(buffer, 100)
    assert len(list(window.fresh(0))) == WINDOW_FRAMES
    window.acknowledge(Ack(recording_id=ID, sequences=[(1, 2), (5, 5), (90, 2**40)]), 0)
    assert list(window.fresh(0)) == [bytes([WINDOW_FRAMES + step]) for step in range(3)]
    assert buffer.waiting == {ID: 97}


def test_large_frames_fill_the_window_sooner(buffer):
    assert len(list(filled(buffer, 9, WINDOW_BYTES // 4).fresh(0))) == 4


def test_unacknowledged_frames_go_again_at_growing_intervals(buffer):
    window = filled(buffer, 3)
    list(window.fresh(0))
    window.acknowledge(Ack(recording_id=ID, sequences=[(1, 1)]), 0)
    resent = {step: window.overdue(step * FIRST_RESEND_S) for step in range(48)}
    assert [step for step, frames in resent.items() if frames] == [1, 3, 7, 15, 31, 47]
    assert resent[1] == [b"\0", b"\2"]


def test_slow_acknowledgements_put_off_resending(buffer):
    window = filled(buffer, 2)
    list(window.fresh(0))
    window.acknowledge(Ack(recording_id=ID, sequences=[(0, 0)]), 1.9)
    assert (window.overdue(3.7), window.overdue(3.9)) == ([], [b"\1"])


def test_a_buffer_is_private_and_for_one_process(buffer, tmp_path):
    assert (tmp_path / "buffer").stat().st_mode & 0o077 == 0
    with pytest.raises(InputError, match="another probe process"):
        Buffer(tmp_path / "buffer")


def test_other_files_are_not_taken_for_a_buffer(tmp_path):
    (tmp_path / "text").write_text("1,2,3\n" * 50)
    with closing(sqlite3.connect(tmp_path / "database")) as db:
        db.execute("CREATE TABLE things (name)")
    for path in (tmp_path / "text", tmp_path / "database"):
        before = path.read_bytes()
        with pytest.raises(InputError, match="cannot be used"):
            Buffer(path)
        assert path.read_bytes() == before


def test_the_quickest_exchange_sets_the_clock():
    clock, ahead_s = ServerClock(), 1.8e9
    for asked_s, there_s, back_s in [(1, 0.9, 0.01), (5, 0.002, 0.002), (9, 0.01, 0.5)]:
        server_us = round((ahead_s + asked_s + there_s) * 1e6)
        state = State(pairing=1, tick_us=asked_s * 10**6, server_us=server_us)
        clock.observe(state, asked_s + there_s + back_s)
    assert clock.local_s(round((ahead_s + 20) * 1e6)) == pytest.approx(20, abs=1e-5)
