import json
from dataclasses import replace

import pytest

import twin
from myoclock.simulation import write_cohort
from myoclock.training import train, train_on_twins
from scoring.mfa import load_model
from storage.export.signals import write_recording
from tests.support.muscle_age import mfa_of, rising
from twin.studies import mfa_training


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Sixteen people under a probe; six came twice."""
    trials = twin.cohort_trials(16, grid="bipolar")
    trials += [replace(trial, visit=1) for trial in trials[:6]]
    return write_cohort(trials, tmp_path_factory.mktemp("clinic") / "cohort", workers=1)


def variant(table, name, change):
    """A changed copy of the table, beside the recordings."""
    path = table.with_name(name)
    path.write_text("\n".join(change(table.read_text(encoding="utf-8-sig").splitlines())))
    return path


def test_a_clinics_model_is_trained_described_and_used(cli, table, tmp_path):
    out = tmp_path / "ours.json"
    trained = cli("train", table, "--out", out, "--name", "ours", "--workers", 1)
    model, card = load_model(out), (tmp_path / "ours.card.md").read_text(encoding="utf-8")
    measured = model.estimators[0].performance
    assert (trained.code, measured.people, measured.recordings) == (0, 16, 22)
    assert measured.error_years < measured.guess_error_years
    assert model.name in trained.out
    assert model.name in card
    assert "twin0" not in card + out.read_text()

    write_recording(rising(), file := tmp_path / "new.bdf")
    scored = cli("analyze", file, "--protocol", "sit-to-stand", "--model", out, "--json")
    mfa = json.loads(scored.out)["scores"]["mfa"]
    assert mfa["model"].startswith(f"{model.name}/")
    assert mfa["retest_sd_years"] == measured.retest_sd_years > 0
    assert mfa["caveat"] == "calibrated on simulated muscles; not clinically validated"
    assert "needs a single bipolar probe" in mfa_of(rising("8x4"), models=[model])


def test_unfit_recordings_are_left_out_by_name(table):
    folder = table.parent
    (folder / "torn.bdf").write_bytes(b"\xffBIOSEMI")
    write_recording(replace(rising(), emg=rising().emg * 0), folder / "flat.bdf")
    write_recording(replace(rising(), muscles=("biceps",)), folder / "arm.bdf")
    extra = [f"{name}.bdf,{name},50" for name in ("torn", "flat", "arm")]
    done = train(variant(table, "mixed.csv", lambda lines: lines[:13] + extra), workers=1)
    assert list(done.left_out) == [str(folder / f"{name}.bdf") for name in ("torn", "flat", "arm")]
    assert "no signal" in done.left_out[str(folder / "flat.bdf")]
    assert "set-up: 3." in done.card
    assert "partly on simulated muscles" in done.model.caveat
    assert done.model.estimators[0].performance.retest_sd_years is None


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda lines: lines[:4], "at least 10 people"),
        (lambda lines: lines[:1], "no rec"),
        (lambda lines: [*lines, lines[1]], "listed twice"),
        (lambda lines: [*lines, "absent.bdf,p,50"], "row 24: there is no file"),
        (lambda lines: [*lines, "a.bdf,p,1961"], "age is 1961"),
        (lambda lines: [*lines, "a.bdf,,50"], "needs a file, a person and an age"),
        (lambda lines: ["file,age", "a.bdf,50"], "person"),
    ],
)
def test_a_bad_table_exits_2_and_writes_nothing(cli, table, tmp_path, change, cause):
    failed = cli("train", variant(table, "bad.csv", change), "--out", tmp_path / "m.json")
    assert failed.code == 2
    assert cause in failed.err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "--out"),
        (["--out", "model.pkl"], "must end in .json"),
        (["--out", "m.json", "--name", "a/b"], "name is 'a/b'"),
        (["--twins"], "takes no table"),
    ],
)
def test_wrong_flags_exit_2(cli, table, flags, cause):
    failed = cli("train", table, *flags)
    assert failed.code == 2
    assert cause in failed.err


def test_twins_train_a_grid_model_with_a_vote_and_the_caveat(monkeypatch):
    monkeypatch.setattr(mfa_training, "PEOPLE", 11)
    monkeypatch.setattr(mfa_training, "RETESTED", 0)
    model = train_on_twins("8x4", workers=1).model
    mfa = mfa_of(rising("8x4"), models=[model])
    assert mfa.caveat.startswith("calibrated on simulated muscles; not clinically validated")
    assert mfa.model.startswith("twin-8x4-")
    assert mfa.vote is not None


def test_files_with_no_ground_truth_count_as_a_clinics_own(table, tmp_path):
    for path in table.parent.glob("*.bdf"):
        (tmp_path / path.name).symlink_to(path)
    few = variant(table, "few.csv", lambda lines: lines[:13]).replace(tmp_path / "few.csv")
    assert "one clinic's own recordings" in train(few, workers=1).model.caveat
