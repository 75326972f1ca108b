"""The limits that keep one frame from making a recording huge, and the refusal of a frame."""

from typing import Literal

from scoring.errors import InputError

MAX_FRAME_BYTES = 256 * 1024
MAX_PACKET_BYTES = 1024 * 1024  # brokers pass this much, so an oversized frame can be told so
MAX_CHANNELS = 512
MAX_ROWS = MAX_CHANNELS + 4  # three axes of acceleration, and force
MIN_RATE_HZ, MAX_RATE_HZ = 50, 50_000
MAX_PROBES = 10
MAX_SEQUENCE = 2**24
MAX_SAMPLES = 2**26  # 9 hours at 2048 Hz
MAX_VALUES = 2**31  # 4.5 hours of 64 channels at 2048 Hz
MAX_OFFSET_S = 120

RefusalCode = Literal[
    "unauthorized", "corrupt", "oversized", "version", "malformed", "pairing", "foreign"
]


class FrameRefused(InputError):
    """A frame that will not be stored. `frame` is its (recording id, sequence), if legible."""

    def __init__(self, code: RefusalCode, reason: str) -> None:
        super().__init__(reason)
        self.code = code
        self.frame: tuple[str, int] | None = None


def check_range(name: str, value: int, lowest: int, highest: int) -> None:
    if not lowest <= value <= highest:
        raise FrameRefused("malformed", f"{name} is {value}, but must be {lowest} to {highest}.")


def check_length(samples: int, rows: int) -> None:
    """Refuse a stream that would be `samples` long."""
    if samples > (most := min(MAX_SAMPLES, MAX_VALUES // rows)):
        raise FrameRefused(
            "malformed",
            f"The recording would have {samples} samples, but with {rows} rows the limit is "
            f"{most}. Split it into shorter recordings.",
        )
