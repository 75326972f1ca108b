"""Text files as people save them give the same samples as clean ones."""

import numpy as np
import pytest

from gateway.files.formats import text
from scoring.errors import InputError
from tests.support import sample_files
from tests.support.sample_files import SAMPLES, lines, read_bytes, table

HEADER, *BODY = ROWS = table()
CLEAN = lines(ROWS)
EUROPEAN = lines(ROWS, ";").replace(".", ",")


def timed(heading, spell):
    return lines([[heading, *HEADER[1:]], *([spell(i), *row[1:]] for i, row in enumerate(BODY))])


SAME = {
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": lines(ROWS, "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows code page": CLEAN.encode("cp1252"),
    "dos code page": CLEAN.encode("cp850"),
    "japanese code page": CLEAN.replace("µ", "μ").encode("cp932"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "semicolons and decimal commas": EUROPEAN,
    "excel's separator line": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": lines([f'"{c.replace(".", ",")}"' for c in row] for row in ROWS),
    "spaces": lines(ROWS, "   "),
    "spaces and decimal commas": lines(ROWS, " ").replace(".", ","),
    "titles": "Trial 3, left leg\n2024\nRecorded on:,1.2.2024\n\n" + CLEAN,
    "commented header": "# " + CLEAN,
    "empty rows": lines([[], HEADER, *BODY[:9], ["", "", ""], [], *BODY[9:], ["", "", ""]]),
    "empty columns": lines(["", *row, "", ""] for row in ROWS),
    "a column of notes": lines(
        [[*HEADER, "Notes"], *([*r, "rest" * (r[0] < "0.01")] for r in BODY)]
    ),
    "row numbers": lines([["", *HEADER], *([i, *row] for i, row in enumerate(BODY))]),
    "r's row names": lines([HEADER, *([i, *row] for i, row in enumerate(BODY, 1))]),
    "labchart": "Interval=\t0.001 s\nChannelTitle=\tRF\tVL\nRange=\t2.000 V\t500 µV\n"
    + "UnitName=\tµV\t*\n"
    + lines([[*BODY[0], "#* trial 1"], *BODY[1:]], "\t"),
    "biopac": "a.acq\n1 msec/sample\n2 channels\nRF\nuV\nVL\nuV\nsec,CH1,CH2,\n,600,600,\n"
    + lines([*row, ""] for row in BODY),
    "trigno's markers": "Time Series (s), RF (uV), VL (uV)\n, 1000 Hz, 1000 Hz\n"
    + ", 0.001 s, 0.001 s, , Type, Name, Time (s)\n"
    + lines([[*BODY[0], "", "General", "E1", 0.25], *BODY[1:]], ", "),
    "upper case": CLEAN.replace("µ", "u").upper(),
    "a row of units": lines([["Time", "RF", "VL"], ["[s]", "[uV]", "[uV]"], *BODY]),
    "a unit in the title": "Units: microvolts\n" + lines([["t", "RF", "VL"], *BODY]),
    "time last": lines([*row[1:], row[0]] for row in ROWS),
    "milliseconds": timed("Time (ms)", str),
    "microseconds": timed("timestamp_us", lambda i: 1000 * i),
    "unix time": timed("timestamp", lambda i: f"{1.7e9 + i / 1000:.3f}"),
    "dates over midnight": timed(
        "When",
        lambda i: (
            f"2024-01-0{1 + i // 300} {'00:00:00' if i > 299 else '23:59:59'}.{(700 + i) % 1000:03}"
        ),
    ),
    "true minus signs": CLEAN.replace("-", "−"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_way_a_file_was_saved_changes_nothing(tmp_path, content):
    recording = read_bytes(tmp_path, content)
    assert np.array_equal(recording.read(), SAMPLES)
    assert (recording.rate_hz, recording.unit, recording.names) == (1000, "uV", ("RF", "VL"))
    assert recording.warnings == ()


def test_blocks_of_lines_join_without_a_seam(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 500)
    monkeypatch.setattr(text, "HEAD_ROWS", 30)
    content = lines([*ROWS[:300], [], *ROWS[300:]])
    assert np.array_equal(read_bytes(tmp_path, content).read(), SAMPLES)
    with pytest.raises(InputError, match="Line 402 has 'oops' in column 3"):
        read_bytes(tmp_path, lines([*ROWS[:401], [0.4, 1, "oops"], *ROWS[402:]]))


@pytest.mark.parametrize("mark", ["", "NaN", "#N/A", "inf"])
def test_a_run_of_missing_values_is_lost_samples(tmp_path, mark):
    rows = [[t, mark if i < 40 or 200 <= i < 260 else a, b] for i, (t, a, b) in enumerate(BODY)]
    expected = SAMPLES.copy()
    expected[0, :40] = expected[0, 200:260] = np.nan
    recording = read_bytes(tmp_path, lines([HEADER, *rows]))
    assert np.array_equal(recording.read(), expected, equal_nan=True)


def test_one_column_with_decimal_commas_is_not_two(tmp_path):
    content = "EMG\n" + lines([row[1].replace(".", ",")] for row in BODY)
    assert np.array_equal(read_bytes(tmp_path, content, rate_hz=1000).read(), SAMPLES[:1])


def test_grouped_thousands_follow_the_decimal_mark(tmp_path):
    content = "t;emg\n0,000;32.718\n0,001;998\n0,002;1.000.002\n"
    assert read_bytes(tmp_path, content).read().tolist() == [[32718, 998, 1000002]]


def test_column_numbers_are_a_header_not_a_sample(tmp_path):
    recording = read_bytes(tmp_path, lines([[1, 2], *SAMPLES.T]), rate_hz=1000)
    assert np.array_equal(recording.read(), SAMPLES)


@pytest.mark.parametrize("note", ["Sampling rate: 2048 Hz", "# fs=2048", "Sample Rate (kHz),2.048"])
def test_a_rate_is_found_above_the_table(tmp_path, note):
    recording = read_bytes(tmp_path, f"{note}\n{lines(SAMPLES.T)}")
    assert (recording.rate_hz, recording.names, recording.samples) == (2048, ("1", "2"), 600)


def test_a_file_cut_short_keeps_its_whole_lines(tmp_path):
    recording = read_bytes(tmp_path, CLEAN[: CLEAN.rindex(",") - 2])
    assert np.array_equal(recording.read(), SAMPLES[:, :-1])
    assert "cut short" in recording.warnings[0]


def test_a_footer_is_left_out_with_a_warning(tmp_path):
    recording = read_bytes(tmp_path, CLEAN + "Total,5,6\n")
    assert recording.samples == 600
    assert "'Total'" in recording.warnings[0]


REFUSED = {
    "Give one in Hz with --rate": lines(row[1:] for row in ROWS),
    "may be a decimal mark or may group thousands": "a;b\n1,234;5,678\n2,345;6,789\n",
    "save the file with semicolons": CLEAN.replace(".", ","),
    "Line 2 has 'about 0'": lines([HEADER, ["about 0", 1.5, 2.5], *BODY[1:]]),
    "Line 51 has 4 cells": lines([*ROWS[:50], [*ROWS[50], 7], *ROWS[51:]]),
    "not a plain number": lines([HEADER, *([t, f"{a} mV", b] for t, a, b in BODY)]),
    "header says 2000 Hz, but its time column 1000 Hz": "Sampling rate: 2000\n" + CLEAN,
    "no EMG channel among Force": lines([["t", "Force (N)"], *(row[:2] for row in BODY)]),
    "no rows of numbers": lines([HEADER]),
    "600 columns but only 2 rows": lines(SAMPLES),
    "all times or counters": lines([n % 7, n] for n in range(100)),
    "is empty": "",
    "is not text": bytes(range(256)),
    "git lfs pull": "version https://git-lfs.github.com/spec/v1\n",
}


@pytest.mark.parametrize(("cause", "content"), REFUSED.items(), ids=REFUSED)
def test_what_is_ambiguous_or_broken_is_refused_by_name(tmp_path, cause, content):
    with pytest.raises(InputError, match=f"^sample.csv: .*{cause}"):
        read_bytes(tmp_path, content)


@pytest.mark.parametrize(
    ("make", "name", "rate_hz"),
    [
        (sample_files.delsys, "S1: EMG 1", 1259.259),
        (sample_files.biometrics, "Recto Femoral", 1000),
        (sample_files.emt, "Voltage:LDA~2", 1000),
    ],
)
def test_a_vendors_export_needs_no_flag(tmp_path, make, name, rate_hz):
    recording = read_bytes(tmp_path, make())
    assert (recording.names, recording.rate_hz, recording.unit) == ((name,), rate_hz, "uV")
    assert recording.read() == pytest.approx(SAMPLES[:1])
    assert recording.acceleration is None, "a sensor on the muscle is not on the trunk"
    assert recording.warnings == ()


def test_opensignals_sequence_numbers_show_lost_samples(tmp_path):
    recording = read_bytes(tmp_path, sample_files.opensignals(skip=range(110, 115)))
    assert (recording.names, recording.rate_hz, recording.unit) == (("A1",), 1000, "counts")
    assert np.flatnonzero(np.isnan(recording.read())).tolist() == list(range(110, 115))


def test_a_wrong_count_in_the_header_is_a_warning(tmp_path):
    recording = read_bytes(tmp_path, sample_files.emt().replace("\t600", "\t550"))
    assert recording.samples == 600
    assert "counts 550 samples" in recording.warnings[0]


def test_trigno_discover_gives_a_rate_under_each_name(tmp_path):
    notes = "Application:, Trigno Discover\nAvanti Sensor 1 (1234),\nsensor mode: 40,\n"
    head = "EMG 1 (mV), ACC X (G)\n1925.9259 Hz, 74.0741 Hz\n0.000519 s, 0.0135 s\n"
    body = lines([value / 1000, 1 if i < 23 else ""] for i, value in enumerate(SAMPLES[0]))
    recording = read_bytes(tmp_path, notes + head + body)
    assert (recording.names, recording.rate_hz) == (("EMG 1",), 1925.9259)
    assert recording.read() == pytest.approx(SAMPLES[:1])


def test_vicon_devices_end_where_the_trajectories_begin(tmp_path):
    head = "Devices\n1000\n,,Myon - Voltage,\nFrame,Sub Frame,RF,VL\n,,mV,mV\n"
    body = lines([1 + i // 10, i % 10, *SAMPLES[:, i] / 1000] for i in range(600))
    markers = "\nTrajectories\n100\nFrame,Sub Frame,X,Y,Z\n" + "1,0,5.5,6.5,7.5\n" * 60
    recording = read_bytes(tmp_path, head + body + markers)
    assert (recording.names, recording.rate_hz) == (("RF", "VL"), 1000)
    assert recording.read() == pytest.approx(SAMPLES)


def test_noraxon_gives_name_and_unit_above_the_table(tmp_path):
    notes = (
        '"type","name","time_units","frequency","units"\n"signal","RT TIB.ANT.","s",1000,"uV"\n\n'
    )
    recording = read_bytes(tmp_path, notes + lines([["time", "value"], *(r[:2] for r in BODY)]))
    assert (recording.muscle, recording.unit, recording.rate_hz) == ("tibialis", "uV", 1000)


def test_a_stated_rate_stands_in_for_a_broken_time_column(tmp_path):
    recording = read_bytes(
        tmp_path, "%Sample Rate = 250 Hz\n" + timed("Timestamp", lambda i: i % 7)
    )
    assert (recording.rate_hz, recording.samples) == (250, 600)
    assert "It was ignored" in recording.warnings[0]


def test_a_first_sample_without_a_time_is_kept(tmp_path):
    recording = read_bytes(tmp_path, "t,emg\n,2048\n0.001,2050\n0.002,2041\n0.003,2049\n")
    assert recording.read().tolist() == [[2048, 2050, 2041, 2049]]
