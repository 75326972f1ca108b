"""Every trait of a person: its course with age, its spread at one age, and where both come from."""

from dataclasses import dataclass

import numpy as np

KNOT_YEARS = (25.0, 50.0, 70.0, 90.0)


@dataclass(frozen=True)
class Trait:
    """A log-normal trait.

    Attributes:
        medians: at 25, 50, 70 and 90 years of muscle age; a single one if age has no effect.
        spread: the SD of its logarithm between people of one age and sex.
        female: the ratio of women's median to men's.
        daily: the SD of its logarithm between one person's visits.
    """

    medians: tuple[float, ...]
    spread: float
    source: str
    female: float = 1.0
    daily: float = 0.0

    def median(self, age_years: float) -> float:
        """Log-linear between the knots, and beyond them."""
        if len(self.medians) == 1:
            return self.medians[0]
        left = int(np.clip(np.searchsorted(KNOT_YEARS, age_years) - 1, 0, len(KNOT_YEARS) - 2))
        share = (age_years - KNOT_YEARS[left]) / (KNOT_YEARS[left + 1] - KNOT_YEARS[left])
        return float(self.medians[left] * (self.medians[left + 1] / self.medians[left]) ** share)


ASSUMED = "assumed"
THESIS = "course and spread fitted to Imrani 2021"
SNR = "fitted to the SNR of Imrani 2021"

# Lengths and counts are those of rectus femoris; twin.muscles scales them for the others.
TRAITS = {
    # Motor units
    "units": Trait((1.0,), 0.2, ASSUMED),
    "surviving_units": Trait((0.97, 0.8, 0.58, 0.36), 0.15, "McNeil 2005; spread assumed"),
    "reinnervation": Trait((0.65,), 0.15, "fitted to Piasecki 2016; spread assumed"),
    "firing_rate": Trait((1, 0.965, 0.92, 0.87), 0.1, "Piasecki 2016; spread assumed", daily=0.02),
    "interval_variation": Trait((0.18,), 0.2, "near Fuglevand 1993; spread assumed"),
    "synchrony": Trait((0.08,), 0.4, ASSUMED, daily=0.1),
    "drive_noise": Trait((0.025, 0.028, 0.034, 0.042), 0.3, ASSUMED, daily=0.1),
    # Fibres
    "fibre_diameter_um": Trait((60.0,), 0.08, "Blijham 2006; spread assumed", female=0.93),
    "type_1_area": Trait((1, 0.99, 0.95, 0.88), 0.05, "Nilwik 2013; spread assumed"),
    "type_2_area": Trait((1, 0.88, 0.71, 0.55), 0.12, "Nilwik 2013; spread assumed", female=0.9),
    "specific_force": Trait((1, 0.92, 0.82, 0.72), 0.1, "fitted to MCI; spread assumed"),
    "contraction_time": Trait((1, 1.05, 1.12, 1.2), 0.12, ASSUMED),
    "fatigability": Trait((1.0,), 0.3, "spread from published endurance times", daily=0.08),
    "recovery_s": Trait((150.0,), 0.3, ASSUMED),
    "membrane_speed": Trait((1.0,), 0.04, ASSUMED, daily=0.015),
    "after_potential": Trait((0.9,), 0.2, "fitted to a real grid's spectrum; spread assumed"),
    "fatigue_slowing": Trait((0.22,), 0.15, "fitted to published falls in MDF; spread assumed"),
    # Anatomy and tissue
    "territory": Trait((1.0,), 0.15, ASSUMED),
    "crosstalk": Trait((1.0,), 0.25, ASSUMED, daily=0.05),
    "endplate_spread_mm": Trait((3.5,), 0.2, ASSUMED),
    "muscle_mm": Trait((20.2, 17.7, 15.8, 13.6), 0.11, THESIS, female=0.88),
    "fat_mm": Trait((3.65, 4.35, 5.8, 6.6), 0.23, THESIS, female=1.3),
    "skin_mm": Trait((1.0,), 0.15, ASSUMED),
    "muscle_width": Trait((1.0,), 0.1, ASSUMED, female=0.9),
    "fibre_length": Trait((1.0,), 0.1, ASSUMED, female=0.94),
    "endplate_offset": Trait((1.0,), 0.3, ASSUMED),
    "endplate_scatter_mm": Trait((4.0,), 0.3, ASSUMED),
    "muscle_conductivity": Trait((1.0,), 0.1, ASSUMED, daily=0.02),
    "anisotropy": Trait((1.0,), 0.1, ASSUMED),
    "fat_conductivity": Trait((1.0,), 0.15, ASSUMED),
    "skin_conductivity": Trait((1.0,), 0.3, ASSUMED, daily=0.1),
    "contact_noise_uv": Trait((7.0,), 0.2, SNR, daily=0.15),
    # Movement
    "rise_s": Trait((1.5, 1.82, 2.1, 2.55), 0.25, THESIS, daily=0.05),
    "rise_effort": Trait((0.175, 0.207, 0.278, 0.31), 0.65, THESIS, daily=0.08),
    "second_peak": Trait((0.2, 0.7, 2.0, 4.0), 0.7, "direction from Imrani 2021; assumed", 1, 0.15),
    "peak_time": Trait((0.42,), 0.12, ASSUMED, daily=0.03),
    "peak_gap": Trait((0.42,), 0.12, ASSUMED, daily=0.03),
    "pedestal": Trait((0.15,), 0.3, ASSUMED, daily=0.1),
    "lift_m": Trait((0.35,), 0.08, ASSUMED, female=0.92),
    "forward_push": Trait((0.4,), 0.25, ASSUMED, daily=0.1),
    "sitting_effort": Trait((0.55,), 0.2, ASSUMED, daily=0.05),
    "resting_tone": Trait((0.025,), 0.35, SNR, daily=0.2),
    "trunk_m_s2": Trait((3.3, 2.4, 1.8, 1.25), 0.24, "fitted to r = −0.62 of Imrani 2021", 1, 0.05),
    "stride_s": Trait((1.05, 1.06, 1.1, 1.2), 0.07, ASSUMED, female=0.96, daily=0.02),
    "walking_effort": Trait((0.2,), 0.3, ASSUMED, daily=0.08),
    "coactivation": Trait((0.08, 0.1, 0.15, 0.2), 0.4, ASSUMED, daily=0.1),
    "cycle_s": Trait((4.0,), 0.1, ASSUMED, daily=0.04),
    # Way of life
    "sedentary_years": Trait((13.0,), 0.3, "a decade or more in Imrani 2021; spread assumed"),
}
