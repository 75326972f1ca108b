"""Whether young and old twins differ in the direction that a paper found."""

import numpy as np

from scoring.group_statistics import compare_groups
from scoring.recording import Floats
from twin.studies.findings import Row, reproduced

SIGNIFICANT = 0.05
CRITERION = "A direction counts as reproduced if it is the paper's, at p < 0.05."


def direction_row(name: str, young: Floats, old: Floats, published: tuple[float, float]) -> Row:
    """`published` holds the young value, then the old."""
    difference = float(old.mean() - young.mean())
    p_value = compare_groups({"young": young, "old": old}).p_value
    agrees = np.sign(difference) == np.sign(published[1] - published[0])
    return Row(
        f"{name}, young → old",
        f"{young.mean():.3g} → {old.mean():.3g} (p = {p_value:.1g})",
        f"{published[0]:g} → {published[1]:g}",
        reproduced(agrees and p_value < SIGNIFICANT),
        difference,
    )
