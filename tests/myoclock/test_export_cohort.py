import pytest

from gateway.files import read_recording, read_table
from myoclock.simulation import write_cohort
from scoring.analysis import analyze
from tests.support.bids import validator_errors
from twin import cohort_trials, run


def figures(value, name=""):
    """The leaves of a result, by their path."""
    if not isinstance(value, dict | list | tuple):
        return {name: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for key, part in items for k, v in figures(part, f"{name}/{key}").items()}


def test_an_exported_cohort_is_valid_bids_and_reads_back_to_the_same_scores(tmp_path):
    trials = cohort_trials(2, (30, 80), 0, protocol="sit-to-stand")
    table = write_cohort(trials, tmp_path / "cohort", form="bids", workers=1)
    assert validator_errors(tmp_path / "cohort", tmp_path / "cache") == []
    for trial, row in zip(trials, read_table(table, {"file": []}), strict=True):
        before = analyze(run(trial).recording, "sit-to-stand")
        after = analyze(read_recording(table.parent / row.text("file")), "sit-to-stand")
        assert before.scores.mci_uv
        assert figures(after.model_dump()) == pytest.approx(figures(before.model_dump()), rel=1e-3)
