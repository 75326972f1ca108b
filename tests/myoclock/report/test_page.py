import base64
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

import twin
from myoclock.report import write_report
from scoring.analysis import score
from scoring.examination import examine
from scoring.recording import Recording
from storage.export.signals import write_recording
from tests.support.muscle_age import rising


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.charts, self.links, self.text = [], [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]
        self.charts += [value for name, value in attrs if name == "alt"]

    def handle_data(self, data):
        self.text += data + "\n"


@pytest.fixture
def report(tmp_path):
    def write(recording, protocol, title="test"):
        examination = examine(recording, protocol)
        write_report(tmp_path / "r.html", examination, result := score(examination), title=title)
        return Page(tmp_path / "r.html"), result

    return write


def test_a_grids_report_holds_every_map_and_needs_no_other_file(cli, tmp_path):
    write_recording(rising("8x4", faults="loose:12"), file := tmp_path / "rise.bdf")
    out = tmp_path / "rise.html"
    assert (
        cli("analyze", file, "--protocol", "sit-to-stand", "--age", 20, "--report", out).code == 0
    )
    page = Page(out)
    for words in (
        "Older than your age",
        "alibrated on simulated muscles; not clinically validated",
        "Amplitude (RMS)",
        "Duration (MCD)",
        "Muscle age by vote",
        "NMF clusters",
        "Electrode 12 is loose",
    ):
        assert words in page.text
    for chart in ("cleaned signal", "0 to 50 Hz", "CCA curve"):
        assert any(chart in alt for alt in page.charts)
    assert "url(" not in page.text
    for link in page.links:
        kind, data = link.split(",")
        assert kind == "data:image/svg+xml;base64"
        assert ElementTree.fromstring(base64.b64decode(data)).tag.endswith("svg")


def test_a_hold_shows_its_fatigue_and_shape_trends_and_why_it_has_no_age(report):
    hold = twin.simulate(40, "sustained", 1, grid="bipolar", rate_hz=1000, duration_s=30)
    page, result = report(hold.recording, "sustained")
    for chart in ("Spectrum and amplitude", "windows of 5 s", "Core shape"):
        assert any(chart in alt for alt in page.charts)
    assert result.withheld["mfa"] in page.text


def test_names_from_a_file_stay_text(report):
    walk = twin.simulate(40, "walking", 1, repetitions=8).recording
    names = ("<script>$\\x$</script>", "前脛骨筋")
    page, _ = report(replace(walk, names=names), "walking", title='"><script>\udcff')
    assert "script" not in page.tags
    assert all(name in page.text for name in (*names, '"><script>'))
    assert any("each stride" in alt for alt in page.charts)


@pytest.mark.parametrize("emg", [np.zeros(3000), np.full(3000, np.nan), np.ones(5)])
def test_a_recording_without_a_signal_still_gets_a_page_that_says_why(report, emg):
    page, result = report(Recording(emg, 1000), "cyclic")
    assert result.withheld["mcd_s"] in page.text
    assert "nan" not in page.text.lower().split()
