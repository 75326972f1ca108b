"""Rates, lost samples and repeats, as the time column shows them."""

import numpy as np
import pytest

from gateway.files import timeline
from scoring.errors import InputError
from tests.support.sample_files import lines, read_bytes

ROWS = np.arange(6000)
VALUES = np.random.default_rng(1).normal(0, 50, ROWS.size).round(3)


def read(folder, times, rows=ROWS, heading="time (s)", **options):
    content = lines([[heading, "emg"], *zip(times[rows], VALUES[rows], strict=True)])
    return read_bytes(folder, content, **options)


def jittered():
    return np.maximum.accumulate(
        ROWS / 1000 + np.random.default_rng(2).exponential(3e-4, ROWS.size)
    )


def stalled():
    return np.where((ROWS > 2000) & (ROWS < 2050), 2.05, ROWS / 1000)


CLOCKS = {
    "2048 Hz to the millisecond": (2048, (ROWS / 2048).round(3)),
    "1024 Hz to the millisecond": (1024, (ROWS / 1024).round(3)),
    "1500 Hz to a tenth of one": (1500, (ROWS / 1500).round(4)),
    "600 Hz to the millisecond": (600, (ROWS / 600).round(3)),
    "2000 Hz to the hundredth": (2000, (ROWS / 2000).round(2)),
    "an odd rate": (1259.259, (ROWS / 1259.259).round(9)),
    "one stamp for a packet": (1000, ROWS // 20 / 50),
    "packets stamped on arrival": (1000, ROWS // 20 / 50 + ROWS % 20 * 1e-6),
    "a jittery clock": (1000, jittered()),
    "a stall made up for": (1000, stalled()),
    "one stamp repeated": (1000, np.where(ROWS == 70, 69, ROWS) / 1000),
    "empty stamps": (1000, np.where((ROWS % 500 == 250) | (ROWS == 5999), np.nan, ROWS / 1000)),
}


@pytest.mark.parametrize(("rate_hz", "times"), CLOCKS.values(), ids=CLOCKS)
def test_a_rough_clock_gives_the_true_rate_and_loses_nothing(tmp_path, rate_hz, times):
    recording = read(tmp_path, times)
    assert (recording.rate_hz, recording.warnings) == (rate_hz, ())
    assert np.array_equal(recording.read()[0], VALUES)


@pytest.mark.parametrize(("rate_hz", "times"), CLOCKS.values(), ids=CLOCKS)
def test_a_gap_is_found_under_any_clock(tmp_path, rate_hz, times):
    recording = read(tmp_path, times, np.r_[0:3000, 3200:6000])
    lost = np.flatnonzero(np.isnan(recording.read()))
    assert (lost[0], lost.size) == (3000, pytest.approx(200, abs=2))
    assert recording.rate_hz == pytest.approx(rate_hz, rel=1e-3)
    assert "lost samples in 1 gap" in recording.warnings[0]


@pytest.mark.parametrize("block_rows", [700, 2**16])
def test_scattered_losses_land_where_they_belong(tmp_path, monkeypatch, block_rows):
    monkeypatch.setattr(timeline, "_BLOCK_ROWS", block_rows)
    kept = np.r_[0, 1 + np.flatnonzero(np.random.default_rng(3).random(5998) > 0.1), 5999]
    recording = read(tmp_path, ROWS / 2000, kept)
    assert recording.rate_hz == 2000
    assert np.array_equal(np.flatnonzero(np.isfinite(recording.read())), kept)
    assert np.array_equal(recording.read()[0, kept], VALUES[kept])


@pytest.mark.parametrize("again", [[5], [5, 5, 5999], ROWS[::7], ROWS])
def test_rows_saved_twice_are_dropped(tmp_path, again):
    recording = read(tmp_path, ROWS / 1000, np.sort(np.r_[ROWS, again]))
    assert recording.rate_hz == 1000
    assert np.array_equal(recording.read()[0], VALUES)
    assert recording.warnings[0].endswith(f"dropped: {len(again):,}.")


def test_milliseconds_without_a_unit_are_read_as_such_aloud(tmp_path):
    recording = read(tmp_path, ROWS / 2, heading="Time")
    assert recording.rate_hz == 2000
    assert "read as ms" in recording.warnings[0]


def test_a_time_column_that_counts_samples_yields_to_the_rate(tmp_path):
    recording = read(tmp_path, ROWS, heading="Time", rate_hz=2048)
    assert (recording.rate_hz, recording.warnings) == (2048, ())


def test_a_rate_that_contradicts_the_file_is_used_with_a_warning(tmp_path):
    recording = read(tmp_path, ROWS / 1000, rate_hz=2000)
    assert (recording.rate_hz, recording.samples) == (2000, ROWS.size)
    assert recording.warnings == ("The file says 1000 Hz; --rate 2000 was used.",)


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (ROWS % 4000 / 1000, "goes back from 3.999 to 0"),
        (ROWS * 0.0, "never advances"),
        (ROWS / 1000 + 1e9 * (ROWS > 10), "jumps over"),
    ],
)
def test_a_broken_time_column_is_refused_unless_a_rate_is_given(tmp_path, times, cause):
    with pytest.raises(InputError, match=f"{cause}.*--rate"):
        read(tmp_path, times)
    recording = read(tmp_path, times, rate_hz=1000)
    assert np.array_equal(recording.read()[0], VALUES)
    assert cause in recording.warnings[0]
