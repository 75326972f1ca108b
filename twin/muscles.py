"""The shape of each muscle that the twin has. All figures are assumed unless a source is named."""

from dataclasses import dataclass

from scoring.protocols import RECTUS_FEMORIS


@dataclass(frozen=True)
class Muscle:
    """A young adult's muscle, idealised as parallel fibres in an elliptical cross-section.

    Attributes:
        thickness, fat: as multiples of those at rectus femoris.
        half_fibre_mm: from the innervation zone to either tendon.
        endplate_offset_mm: from the innervation zone to the usual centre of the electrodes.
        fatigability: as a multiple of that in Potvin and Fuglevand 2017.
    """

    units: int
    width_mm: float
    thickness: float
    fat: float
    half_fibre_mm: float
    endplate_offset_mm: float
    fatigability: float


MUSCLES = {
    RECTUS_FEMORIS: Muscle(220, 50.0, 1.0, 1.0, 65.0, 24.0, 1.0),
    "biceps": Muscle(180, 45.0, 1.15, 0.6, 70.0, 24.0, 1.0),
    "tibialis": Muscle(150, 30.0, 1.1, 0.5, 45.0, 20.0, 0.7),  # 150 units: McNeil 2005
    "gastrocnemius": Muscle(200, 55.0, 0.75, 0.9, 40.0, 18.0, 0.85),
}
