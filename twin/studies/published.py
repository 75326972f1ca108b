"""The published figures that the twin is compared with."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Published(NamedTuple):
    mean: float
    sd: float

    def __str__(self) -> str:
        return f"{self.mean:g} ± {self.sd:g}"


class Group(NamedTuple):
    """One group of Imrani 2021. Ages run up to, but not including, the second."""

    name: str
    ages_years: tuple[float, float]
    activity: str
    people: int
    figures: dict[str, Published]

    def tolerance(self, measure: str) -> float:
        """Two standard errors of the published mean."""
        return 2 * self.figures[measure].sd / math.sqrt(self.people)


MEASURES = {
    "mcd_s": "MCD, s",
    "mci_uv": "MCI, µV",
    "muscle_mm": "Muscle thickness, mm",
    "fat_mm": "Fat thickness, mm",
}


def _group(
    first: int, people: int, *figures: tuple[float, float], activity: str = "active"
) -> Group:
    name = f"{first}–{first + 9}" + ("" if activity == "active" else f" {activity}")
    named = dict(zip(MEASURES, (Published(*figure) for figure in figures), strict=True))
    return Group(name, (first, first + 10), activity, people, named)


DECADES = (
    _group(25, 16, (1.60, 0.63), (199, 225), (19.97, 2.38), (3.99, 1.15)),
    _group(35, 16, (1.64, 0.43), (156, 82), (18.87, 2.41), (4.62, 1.38)),
    _group(45, 17, (1.84, 0.35), (183, 137), (17.43, 2.03), (4.21, 1.08)),
    _group(55, 17, (2.00, 0.34), (292, 165), (17.76, 3.12), (5.66, 1.65)),
    _group(65, 16, (2.13, 0.71), (260, 119), (15.86, 1.13), (6.22, 1.44)),
)
SEDENTARY = _group(
    45, 9, (1.91, 0.58), (324, 144), (16.38, 2.71), (5.41, 1.57), activity="sedentary"
)
SNR_DB = Published(21.4, 4.4)
TRUNK_WITH_AGE, TRUNK_WITH_MCD = -0.62, -0.37

# Young, then old. Imrani et al. 2021:
CCA = {
    "CCA mean": (Published(0.86, 0.07), Published(0.90, 0.08)),
    "CCA SD of the coefficients": (Published(0.16, 0.04), Published(0.091, 0.06)),
}
# Banerjee et al. 2020:
GRID_SCORES = {
    "contrast": (8.50, 10.86),
    "correlation": (0.073, 0.034),
    "energy": (0.033, 0.050),
    "homogeneity": (0.40, 0.33),
}
# Krishnan et al.; the spectral slopes are in Hz for each window of 5 s:
SHAPE_SLOPES = {"lsd": (0.268, -0.162), "rsd": (0.176, -0.185), "csd": (0.053, -0.028)}
SPECTRAL_SLOPES = {"mnf": (-0.101, -0.063), "mdf": (-0.176, -0.086)}
# Men's elbow flexors at 20 % MVC, aged 21 and 74 (PubMed Central, PMC3557758):
ENDURANCE_MIN = (Published(9.5, 3.1), Published(17.2, 7.0))
# Potvin and Fuglevand 2017, by share of MVC:
REFERENCE_ENDURANCE_S = {0.2: 511.0, 0.5: 95.5, 0.8: 14.8}


def pooled_sd(sds: Sequence[float], sizes: Sequence[int]) -> float:
    squares = sum((size - 1) * sd**2 for sd, size in zip(sds, sizes, strict=True))
    return math.sqrt(squares / (sum(sizes) - len(sizes)))
