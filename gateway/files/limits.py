"""The largest file that is read. An hour of 64 channels at 2048 Hz is 0.47 billion samples."""

from scoring.errors import InputError

MAX_FILE_BYTES = 64 * 2**30
MAX_UNPACKED_BYTES = 4 * 2**30  # of formats that their library can only load whole
MAX_TABLE_BYTES = 2**28
MAX_COLUMNS = 2048
MAX_EMG_CHANNELS = 512
MAX_SAMPLES = 8 * 10**9  # over all channels
MAX_DURATION_S = 48 * 3600
MAX_RATE_HZ = 100_000


def check_bytes(size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"It holds {size / 2**30:,.1f} GiB, but the limit is {limit / 2**30:g} GiB. "
            "Split it into shorter recordings."
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            f"It has {count:,} columns, but the limit is {MAX_COLUMNS:,}. "
            "Save one column for each channel and one row for each sample."
        )


def check_recording(channels: int, samples: int, rate_hz: float) -> None:
    if channels > MAX_EMG_CHANNELS:
        raise InputError(
            f"It has {channels:,} EMG channels, but the limit is {MAX_EMG_CHANNELS}. "
            "Choose some with --channels."
        )
    if not 0 < rate_hz <= MAX_RATE_HZ:
        raise InputError(
            f"Its rate is {rate_hz:g} Hz, but must be above 0 and at most {MAX_RATE_HZ:,}. "
            "Give the true rate with --rate."
        )
    if samples / rate_hz > MAX_DURATION_S:
        raise InputError(
            f"It lasts {samples / rate_hz / 3600:,.0f} hours at {rate_hz:g} Hz, but the limit is "
            f"{MAX_DURATION_S // 3600}. Check the rate, or split it."
        )
    check_samples(channels * samples)


def check_samples(count: int) -> None:
    if count > MAX_SAMPLES:
        raise InputError(
            f"It has {count:,} samples, but the limit is {MAX_SAMPLES:,}. "
            "Choose fewer channels with --channels, or split it."
        )
