"""The job of `features.py`, window by window in LibEMG. Runs in LibEMG's own environment.

For each line of its input it does the job once, and prints the multiple of real time.
"""

import importlib.util
import os
import sys
import time
import types

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np

# The package imports its device drivers and its GUI, which need more than a benchmark has.
found = importlib.util.find_spec("libemg")
sys.modules["libemg"] = package = types.ModuleType("libemg")
package.__path__ = list(found.submodule_search_locations)

from libemg.feature_extractor import FeatureExtractor  # noqa: E402
from libemg.filtering import Filter  # noqa: E402

RATE_HZ, CHANNELS, SECONDS, WINDOW = 1000, 32, 5, 250
FEATURES = ["RMS", "MAV", "IAV", "WL", "ZC", "SKEW", "KURT", "MNF", "MDF"]


def cpu_s() -> float:
    signal = np.random.default_rng(0).normal(0, 50, (SECONDS * RATE_HZ, CHANNELS))
    filters, extractor = Filter(RATE_HZ), FeatureExtractor()
    filters.install_filters({"name": "bandpass", "cutoff": [20, 450], "order": 4})
    filters.install_filters({"name": "notch", "cutoff": 50, "bandwidth": 2})
    rates = {"MNF_fs": RATE_HZ, "MDF_fs": RATE_HZ}
    began_s = time.process_time()
    for at in range(0, len(signal), WINDOW):
        window = filters.filter(signal[at : at + WINDOW]).T[None]
        extractor.extract_features(FEATURES, window, rates)
    return time.process_time() - began_s


for _ in sys.stdin:
    print(SECONDS / cpu_s(), flush=True)
