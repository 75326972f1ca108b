import csv
import json
import runpy
from pathlib import Path

import numpy as np
import pytest

from gateway.files import read_recording
from twin import simulate

SHORT = ("--repetitions", 1, "--grid", "bipolar")


@pytest.mark.parametrize("suffix", [".bdf", ".edf", ".csv"])
def test_simulate_writes_the_twins_samples_and_its_truth(cli, tmp_path, suffix):
    path = tmp_path / f"new folder/twin{suffix}"
    done = cli("simulate", "--age", 70, "--seed", 3, "--repetitions", 1, "--out", path)
    twin, written = simulate(70, seed=3, repetitions=1), read_recording(path)
    assert (done.code, "muscle age 70.0" in done.out) == (0, True)
    assert (written.grid, written.muscle) == (twin.recording.grid, "rectus-femoris")
    np.testing.assert_allclose(written.read(), twin.recording.read(), atol=0.2)
    truth = json.loads(path.with_suffix(".truth.json").read_text())
    spikes = truth["activity"]["rectus-femoris"]["spike_times_s"]
    np.testing.assert_allclose(
        spikes, twin.truth.activity["rectus-femoris"].spike_times_s, atol=1e-5
    )
    assert truth["contractions"][0]["start_s"] == twin.truth.rises[0].start_s


def ages(folder):
    with (folder / "ages.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_a_cohorts_table_labels_each_file_with_its_muscle_age(cli, tmp_path):
    done = cli(
        "cohort", "--people", 2, "--visits", 2, "--activity", "sedentary", "--out", tmp_path, *SHORT
    )
    rows = ages(tmp_path)
    assert (done.code, "4/4" in done.err) == (0, True)
    assert [row["person"] for row in rows] == ["twin00000"] * 2 + ["twin00001"] * 2
    for row in rows:
        truth = json.loads((tmp_path / row["file"]).with_suffix(".truth.json").read_text())
        assert float(row["age_years"]) == pytest.approx(truth["muscle_age_years"], abs=0.01)
        assert float(row["age_years"]) > float(row["calendar_age_years"])


def test_a_bids_cohort_keeps_its_table_and_truth(cli, tmp_path):
    assert cli("cohort", "--people", 2, "--bids", "--out", tmp_path, *SHORT).code == 0
    assert [read_recording(tmp_path / row["file"]).channels for row in ages(tmp_path)] == [1, 1]
    assert "muscle_age" in (tmp_path / "participants.tsv").read_text()
    assert len(list(tmp_path.glob("sourcedata/truth/*.truth.json"))) == 2


def test_a_cohort_never_overwrites(cli, tmp_path):
    (tmp_path / "ages.csv").write_text("mine")
    done = cli("cohort", "--out", tmp_path)
    assert (done.code, "new or empty" in done.err) == (2, True)
    assert (tmp_path / "ages.csv").read_text() == "mine"


def test_validate_writes_one_self_contained_page_and_its_json(cli, tmp_path):
    done = cli("validate", "--only", "realism", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert (done.code, "Neighbour" in done.out) == (0, True)
    assert 'src="data:image/png' in page
    assert "http" not in page.split("base64")[0]
    assert "--real-grid" in page
    assert list(json.loads((tmp_path / "report.json").read_text())["studies"]) == ["realism"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("simulate", "--age", 7, "--out", "a.bdf"), "from 18 to 100"),
        (("simulate", "--age", 70, "--out", "a.wav"), ".bdf"),
        (("simulate", "--age", 70, "--fault", "fire", "--out", "a.bdf"), "lost-frames"),
        (("cohort", "--min-age", 80, "--max-age", 30, "--out", "c"), "oldest age is 30"),
        (("cohort", "--bids", "--format", "csv", "--out", "c"), "leave out --format"),
        (("validate", "--only", "everything"), "endurance"),
        (("validate", "--out", "report.json"), ".html"),
        (("validate", "--real-grid", "absent.mat"), "absent.mat"),
    ],
)
def test_a_mistake_exits_2_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    done = cli(*arguments)
    assert (done.code, message in done.err) == (2, True)
    assert not list(tmp_path.iterdir())


def test_the_example_runs_and_shows_units_being_lost(capsys):
    runpy.run_path(str(Path(__file__).parents[3] / "examples" / "ageing_twin.py"))
    _, *ages_shown, hold = capsys.readouterr().out.splitlines()
    units = [int(line.split()[1]) for line in ages_shown]
    assert units[0] > units[1] > units[2]
    assert "fails after" in hold
