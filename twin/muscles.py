"""The shape of each muscle that the twin has. All figures are assumed unless a source is named."""

from dataclasses import dataclass, replace

from scoring.protocols import RECTUS_FEMORIS

SYNERGIST_UNITS = 100


@dataclass(frozen=True)
class Muscle:
    """A young adult's muscle, idealised as parallel fibres in an elliptical cross-section.

    Attributes:
        fibres: in all units together. Fitted to the amplitude of real recordings, and fewer than
            the anatomy holds, since a pool of so few units would otherwise be too loud.
        thickness, fat: as multiples of those at rectus femoris.
        half_fibre_mm: from the innervation zone to either tendon.
        endplate_offset_mm: from the innervation zone to the usual centre of the electrodes.
        fatigability: as a multiple of that in Potvin and Fuglevand 2017.
        synergist_bulk: the fibres beneath that work with it, as a multiple of its own.
        buried: the thickness of the muscle above it, in the unit of `thickness`.
    """

    name: str
    units: int
    fibres: float
    width_mm: float
    thickness: float
    fat: float
    half_fibre_mm: float
    endplate_offset_mm: float
    fatigability: float
    synergist_bulk: float
    buried: float = 0.0

    @property
    def synergists(self) -> "Muscle":
        """The vasti, brachialis, toe extensors or soleus, as one muscle heard by crosstalk."""
        return replace(
            self,
            name=f"beneath {self.name}",
            units=SYNERGIST_UNITS,
            fibres=self.fibres * self.synergist_bulk,
            width_mm=2 * self.width_mm,
            thickness=1.0,
            buried=self.thickness,
        )


MUSCLES = {
    muscle.name: muscle
    for muscle in (
        Muscle(RECTUS_FEMORIS, 180, 75e3, 50.0, 1.0, 1.0, 55.0, 20.0, 1.0, 6.0),
        Muscle("biceps", 180, 65e3, 45.0, 1.15, 0.7, 70.0, 24.0, 1.0, 2.0),
        Muscle("tibialis", 150, 35e3, 30.0, 1.1, 0.4, 32.0, 16.0, 0.7, 0.5),  # units: McNeil 2005
        Muscle("gastrocnemius", 180, 45e3, 55.0, 0.75, 0.9, 40.0, 18.0, 0.85, 2.0),
    )
}
