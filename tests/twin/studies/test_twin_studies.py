import json

import numpy as np
import pytest

from gateway.files import read_recording
from twin import cohort_trials, map_cohort, simulate
from twin.studies import ageing, endurance, realism, report, signatures
from twin.studies.contrasts import direction_row
from twin.studies.findings import Context, Row, Section, Table


class Tiny(Context):
    """Runs a study on three twins a group."""

    def size(self, quick, full):
        return 3


def test_scored_rises_stay_near_the_published_cohort():
    found = map_cohort(ageing.measure, cohort_trials(20, (25, 75), 50, repetitions=1), workers=1)
    mean = {name: np.nanmean([each[name] for each in found]) for name in found[0]}
    assert mean["mcd_s"] == pytest.approx(1.84, abs=0.25)
    assert mean["mci_uv"] == pytest.approx(218, abs=70)
    assert mean["snr_db"] == pytest.approx(21.4, abs=2)


def test_the_quick_ageing_study_reports_every_figure_but_judges_none():
    figures, traits = ageing.run(Tiny(workers=1))
    assert len(figures.rows) == 32
    assert {row.verdict for row in figures.rows} == {"reported"}
    assert all(plot.png.startswith(b"\x89PNG") for plot in figures.plots)
    assert all(source for *_, source in traits.tables[0].rows)


def test_the_signatures_study_gives_every_direction_a_verdict():
    [section] = signatures.run(Tiny(workers=1))
    assert sum(row.verdict.endswith("reproduced") for row in section.rows) == 6


def test_a_hold_is_measured_from_its_signal():
    twin = simulate(25, "sustained", 2, grid="3x3", rate_hz=1024, load=0.6)
    minutes, trends = endurance.measure(twin)
    assert minutes * 60 == pytest.approx(twin.truth.endurance_s)
    assert trends.slopes["mdf_hz"] < 0 < trends.slopes["arv"]


@pytest.mark.parametrize(
    ("shift", "verdict"), [(3, "reproduced"), (-3, "not reproduced"), (0.05, "not reproduced")]
)
def test_only_a_clear_difference_in_the_papers_direction_is_reproduced(shift, verdict):
    young = np.random.default_rng(0).normal(size=30)
    assert direction_row("x", young, young + shift, (1, 2)).verdict == verdict


@pytest.mark.usefixtures("read_in_this_process")
def test_twins_resemble_the_real_grid(recordings):
    real = read_recording(recordings / "vastus-grid.mat")
    [section] = realism.run(Tiny(workers=1, real_grid=real))
    rows = {row.name: row for row in section.rows}
    for name, within in (
        ("Median frequency, Hz", 15),
        ("Neighbour correlation", 0.1),
        ("CCA mean", 0.04),
    ):
        theirs = float(rows[name].published.split(",")[0])
        assert rows[name].value == pytest.approx(theirs, abs=within)


def test_the_report_keeps_text_as_text_and_writes_strict_json():
    table = Table("<i>", ["<u>"], [["<s>"]])
    findings = {"x": [Section("<b>", "a & b", [Row("<p", "1", "2", "missed", np.nan)], [table])]}
    page = report.as_html(findings, "quick")
    assert not any(tag in page for tag in ("<b>", "<i>", "<u>", "<s>", "<p<"))
    assert "1 missed" in page
    assert (
        json.loads(report.as_json(findings, "quick"))["studies"]["x"][0]["rows"][0]["value"] is None
    )
