"""Independent random streams, so that changing one part of a twin leaves the rest as it was."""

from zlib import crc32

import numpy as np


def generator(seed: int, *labels: str | int) -> np.random.Generator:
    """The stream that belongs to person `seed` and to the purpose that `labels` name."""
    return np.random.default_rng([crc32("/".join(map(str, labels)).encode()), seed])
