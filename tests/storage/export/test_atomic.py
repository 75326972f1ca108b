import os

import pytest

from storage.export.atomic import replacing


def test_a_failure_names_the_file_that_was_asked_for(tmp_path):
    path = tmp_path / "scores.csv"
    with pytest.raises(IsADirectoryError) as failure, replacing(path):
        path.mkdir()
    assert failure.value.filename == str(path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with replacing(pipe) as file:
            file.write(b"rows")
        assert reader.read() == b"rows"
    assert pipe.is_fifo()


def test_a_link_is_followed_and_kept(tmp_path):
    target, link = tmp_path / "scores.csv", tmp_path / "latest.csv"
    target.write_bytes(b"old")
    link.symlink_to(target)
    with replacing(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), target.read_bytes()) == (True, b"new")
