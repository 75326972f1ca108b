import json
import subprocess
import sys
from dataclasses import replace

import pytest

import twin
from gateway.files import read_recording
from scoring.analysis import analyze
from storage.export.signals import write_recording
from tests.support.bursts import burst_recording


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    def save(recording, name="recording.bdf"):
        path = tmp_path_factory.mktemp("analyze") / name
        write_recording(recording, path)
        return path

    return save


@pytest.fixture(scope="module")
def rises(saved):
    return saved(twin.simulate(60, "sit-to-stand", 3, faults=["loose:12"]).recording)


def words(text):
    return " ".join(text.split())


def test_json_is_the_result_and_nothing_else(cli, rises):
    run = cli("analyze", rises, "--protocol", "sit-to-stand", "--age", 55, "--json")
    wanted = analyze(read_recording(rises), "sit-to-stand", age_years=55)
    assert (run.code, run.err) == (0, "")
    assert json.loads(run.out) == wanted.model_dump(mode="json")


def test_the_summary_of_a_grid_shows_each_method(cli, rises):
    out = words(cli("analyze", rises, "--protocol", "sit-to-stand", "--age", 55).out)
    for shown in (
        *("Muscle age", "90 % interval", "your age", "by vote", "not clinically validated"),
        *("Intensity (MCI)", "Duration (MCD)", "Trunk", "SNR", "3 rises", "Sit-downs 3"),
        *("CCA curve", "CCA denoising", "NMF scores", "Time-frequency", "zero crossings"),
        *("Electrode 12 is loose", "corrected gap"),
        "Fatigue needs at least 5 repetitions",
    ):
        assert shown in out


@pytest.mark.parametrize(
    ("protocol", "options", "shown"),
    [
        ("sustained", {"grid": "bipolar", "duration_s": 25}, ["of 100", "Core shape", "Torque"]),
        ("walking", {"repetitions": 8}, ["Strides 7", "Co-contraction"]),
    ],
)
def test_the_summary_follows_the_protocol(cli, saved, protocol, options, shown):
    path = saved(twin.simulate(40, protocol, 1, **options).recording)
    out = words(cli("analyze", path, "--protocol", protocol).out)
    assert [text for text in shown if text not in out] == []


def test_names_from_a_file_stay_text(cli, saved):
    path = saved(replace(burst_recording(), names=("[red]a[/b]",)), "[bold]\x1b[2J.csv")
    out = cli("analyze", path, "--protocol", "cyclic").out
    assert "[red]a[/b]" in out
    assert out.startswith("[bold]?[2J.csv")


def test_a_maximal_effort_adds_pct_mvc(cli, saved):
    maximal = saved(burst_recording([(5, 10)], 10, sizes=400))
    run = cli("analyze", saved(burst_recording()), "--protocol", "cyclic", "--mvc", maximal)
    assert "Effort mean 2" in words(run.out)
    assert "Peak % MVC" in run.out


def test_the_report_is_written_beside_clean_json(cli, saved, tmp_path):
    page = tmp_path / "report.html"
    run = cli(
        "analyze", saved(burst_recording()), "--protocol", "cyclic", "--json", "--report", page
    )
    assert len(json.loads(run.out)["contractions"]) == 3
    assert "recording.bdf" in page.read_text()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--protocol", "running"], "must be one of"),
        (["--age", "-3"], "age is -3"),
        (["--model", "FILE"], "not a muscle-age model"),
        (["--mvc", "IDLE"], "cannot serve as a calibration"),
        (["--report", "FILE"], "also an input"),
        (["--report", "no/such/folder.html"], "folder that exists"),
    ],
)
def test_a_mistake_exits_2_with_its_cause(cli, saved, flags, cause):
    files = {"FILE": saved(burst_recording()), "IDLE": saved(burst_recording([]))}
    flags = [files.get(flag, flag) for flag in flags]
    run = cli("analyze", files["FILE"], "--protocol", "cyclic", *flags)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_start_up_leaves_the_slow_libraries_alone(rises):
    command = ["-X", "importtime", "-m", "myoclock", "analyze", rises, "--protocol", "sit-to-stand"]
    run = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"scipy", "sklearn", "matplotlib"}
