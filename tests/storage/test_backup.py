import pytest

from storage.lock import exclusive
from storage.log import EventLog
from storage.reading import iter_events
from tests.support.frames import bursts, frames_of

FRAMES = frames_of(bursts(2))


@pytest.fixture
def archive(tmp_path, cli):
    """A backup made while the store is open, locked, and in the middle of a transaction."""
    data = tmp_path / "data"
    with exclusive(data), EventLog(data) as log:
        (data / "vapid.pem").write_text("key")
        log.append(FRAMES[:-1])
        with log.transaction():
            log.append(FRAMES[-1:])
            assert cli("backup", tmp_path / "b.zip", "--data", data).code == 0
    return tmp_path / "b.zip"


def test_a_backup_of_a_running_server_restores(archive, tmp_path, cli):
    assert cli("backup", archive, "--restore", "--data", tmp_path / "new").code == 0
    with EventLog(tmp_path / "new") as log:
        assert [logged.event for logged in iter_events(log.db)] == FRAMES[:-1]
    assert (tmp_path / "new/vapid.pem").read_text() == "key"
    assert archive.stat().st_mode & 0o077 == 0


def test_nothing_is_overwritten(archive, tmp_path, cli):
    again = cli("backup", archive, "--data", tmp_path / "data")
    onto = cli("backup", archive, "--restore", "--data", tmp_path / "data")
    assert (again.code, onto.code) == (2, 2)
    assert "exists already" in again.err
    assert "holds Myoclock data already" in onto.err


def test_a_backup_cut_short_is_refused(archive, tmp_path, cli):
    archive.write_bytes(archive.read_bytes()[:-200])
    refused = cli("backup", archive, "--restore", "--data", tmp_path / "new")
    assert refused.code == 2
    assert "not a whole Myoclock backup" in refused.err
    assert not (tmp_path / "new/myoclock.db").exists()


def test_a_mistyped_folder_is_not_backed_up_as_empty(tmp_path, cli):
    refused = cli("backup", tmp_path / "b.zip", "--data", tmp_path / "nowhere")
    assert refused.code == 2
    assert "holds no Myoclock data" in refused.err


def test_a_mistyped_backup_leaves_no_folder(tmp_path, cli):
    refused = cli("backup", tmp_path / "typo.zip", "--restore", "--data", tmp_path / "new")
    assert refused.code == 2
    assert "There is no file" in refused.err
    assert not (tmp_path / "new").exists()


def test_a_file_is_not_taken_for_the_data_folder(archive, cli):
    refused = cli("backup", archive, "--restore", "--data", archive)
    assert refused.code == 2
    assert "is a file, but --data names a folder" in refused.err
