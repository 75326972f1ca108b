import pytest

from gateway.files import read_recording, read_table
from myoclock.simulation import write_cohort
from scoring.analysis import analyze
from tests.support.bids import validator_errors
from twin import cohort_trials, run


def roughly(value):
    """`value` with each float allowed the rounding of a result's last digit."""
    if isinstance(value, dict):
        return {key: roughly(part) for key, part in value.items()}
    if isinstance(value, list):
        return [roughly(part) for part in value]
    return pytest.approx(value, rel=1e-3, abs=1e-4) if isinstance(value, float) else value


def test_an_exported_cohort_is_valid_bids_and_reads_back_to_the_same_scores(tmp_path):
    trials = cohort_trials(2, (30, 80), 0, protocol="sit-to-stand")
    table = write_cohort(trials, tmp_path / "cohort", form="bids", workers=1)
    assert validator_errors(tmp_path / "cohort", tmp_path / "cache") == []
    for trial, row in zip(trials, read_table(table, {"file": []}), strict=True):
        before = analyze(run(trial).recording, "sit-to-stand")
        after = analyze(read_recording(table.parent / row.text("file")), "sit-to-stand")
        assert before.scores.mci_uv
        assert after.model_dump(mode="json") == roughly(before.model_dump(mode="json"))
