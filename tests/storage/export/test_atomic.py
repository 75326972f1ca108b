import pytest

from storage.export.atomic import replacing


def test_a_failure_names_the_file_that_was_asked_for(tmp_path):
    path = tmp_path / "scores.csv"
    with pytest.raises(IsADirectoryError) as failure, replacing(path):
        path.mkdir()
    assert failure.value.filename == str(path)
    assert list(tmp_path.iterdir()) == [path]
