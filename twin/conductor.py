"""The volume conductor: anisotropic muscle under planar layers of fat and skin.

Laplace's equation is solved in spatial frequency, as in Farina and Merletti 2001, with no current
leaving the skin. Lengths are in mm and conductivities in S/m.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import j1

from scoring.recording import Floats


@dataclass(frozen=True)
class Conductivities:
    along: float
    across: float
    fat: float
    skin: float


# Published sets differ 2000-fold in the skin, so each is taken whole.
TISSUES = {
    "conductive-skin": Conductivities(0.5, 0.1, 0.05, 1.0),  # as in the semgsim simulator
    "resistive-skin": Conductivities(0.4, 0.09, 0.0407, 0.000488),  # Botelho 2019
}


@dataclass(frozen=True)
class Conductor:
    sigma: Conductivities
    fat_mm: float
    skin_mm: float
    electrode_mm: float  # the diameter of a disc

    def transfer(self, k_across: Floats, k_along: Floats, depths_mm: Floats) -> Floats:
        """The potential under an electrode from a unit point current at each depth in the muscle.

        Wavenumbers are in rad/mm, and `k_across` is above 0. Returns (depths, across, along).
        """
        sigma = self.sigma
        k = np.hypot(k_across[:, None], k_along)
        k_muscle = np.hypot(k_across[:, None], np.sqrt(sigma.along / sigma.across) * k_along)
        # Carry a unit potential at the surface, and the current beneath it, down to the muscle.
        potential, current = np.ones_like(k), np.zeros_like(k)
        for layer, thickness in ((sigma.skin, self.skin_mm), (sigma.fat, self.fat_mm)):
            cosh, sinh = np.cosh(k * thickness), np.sinh(k * thickness)
            potential, current = (
                potential * cosh + current * sinh / (layer * k),
                current * cosh + potential * sinh * layer * k,
            )
        radius = k * self.electrode_mm / 2
        surface = 2 * j1(radius) / radius / (sigma.across * k_muscle * potential + current)
        return np.asarray(surface * np.exp(-k_muscle * depths_mm[:, None, None]))
