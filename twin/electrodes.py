"""The electrodes as they were put on today: their place, their contact and their noise.

All spreads here are assumed.
"""

from collections.abc import Sequence

import numpy as np
from scipy.signal import lfilter

from scoring.grid import Grid
from scoring.recording import Floats
from twin.conductor import TISSUES, Conductivities, Conductor
from twin.muscles import Muscle
from twin.person import Person
from twin.potentials import Singles, Sites, action_potentials
from twin.randomness import generator
from twin.trial import Trial
from twin.units import MotorUnits

GRID_DISC_MM = 4.0  # Imrani 2021
PAIR_DISC_MM, PAIR_SPACING_MM = 10.0, 20.0
PLACEMENT_SD_MM, ROTATION_SD_DEG = 3.0, 4.0
GAIN_SPREAD, NOISE_SPREAD = 0.03, 0.2
CONTACT_CORNER_HZ = 15.0
REFERENCE_NOISE = 0.7  # common to a grid's channels, as a share of one contact's noise
AMPLIFIER_UV_PER_ROOT_HZ = 0.04


def channel_potentials(
    trial: Trial, person: Person, muscle: Muscle, groups: Sequence[MotorUnits]
) -> Singles:
    """Each unit's potential in each channel on `muscle`, as (units, distance, channels)."""
    rng = generator(trial.seed, trial.visit, "placement", muscle.name)
    grid = trial.layout
    offset_mm = muscle.endplate_offset_mm * person["endplate_offset"]
    centre = np.add(trial.overrides.shift_mm, (offset_mm, 0)) + rng.normal(0, PLACEMENT_SD_MM, 2)
    sites = _sites(grid, centre, np.radians(rng.normal(0, ROTATION_SD_DEG)))
    conductor = Conductor(
        _conductivities(TISSUES[trial.overrides.tissue], person),
        fat_mm=person["fat_mm"] * muscle.fat,
        skin_mm=person["skin_mm"],
        electrode_mm=GRID_DISC_MM if grid else PAIR_DISC_MM,
    )
    potentials = action_potentials(groups, conductor, sites, trial.sampling_hz)
    potentials *= rng.lognormal(0, GAIN_SPREAD, sites.along_mm.size).astype(np.float32)
    return potentials if grid else potentials[..., :1] - potentials[..., 1:]


def _sites(grid: Grid | None, centre_mm: Floats, angle: float) -> Sites:
    places = np.array(grid.positions if grid else ((0, 0), (1, 0)), dtype=float)
    places -= (places.max(axis=0) + places.min(axis=0)) / 2
    along, across = places.T * (grid.pitch_mm if grid else PAIR_SPACING_MM)
    return Sites(
        across_mm=centre_mm[1] + across * np.cos(angle) + along * np.sin(angle),
        along_mm=centre_mm[0] + along * np.cos(angle) - across * np.sin(angle),
    )


def _conductivities(usual: Conductivities, person: Person) -> Conductivities:
    return Conductivities(
        along=usual.along * person["muscle_conductivity"] * person["anisotropy"],
        across=usual.across * person["muscle_conductivity"],
        fat=usual.fat * person["fat_conductivity"],
        skin=usual.skin * person["skin_conductivity"],
    )


class Noise:
    """Slow noise from each skin contact and from the reference, and the amplifier's white noise."""

    def __init__(self, trial: Trial, person: Person) -> None:
        self._rng = generator(trial.seed, trial.visit, "noise", trial.protocol)
        rate_hz = trial.sampling_hz
        contacts = self._rng.lognormal(0, NOISE_SPREAD, (trial.channels + 1, 1))
        contacts[-1] = REFERENCE_NOISE if trial.layout else 0
        self._keep = np.exp(-2 * np.pi * CONTACT_CORNER_HZ / rate_hz)
        self._contact_uv = person["contact_noise_uv"] * contacts * np.sqrt(1 - self._keep**2)
        self._white_uv = (
            AMPLIFIER_UV_PER_ROOT_HZ * np.sqrt(rate_hz / 2) * trial.overrides.noise_gain
        )
        self._state = np.zeros_like(contacts)

    def take(self, samples: int) -> Floats:
        """The next `samples`, in µV, as (channels, samples)."""
        slow, white = self._rng.standard_normal((2, len(self._state), samples), dtype=np.float32)
        slow, self._state = lfilter([1], [1, -self._keep], slow * self._contact_uv, zi=self._state)
        return np.asarray(slow[:-1] + slow[-1] + self._white_uv * white[:-1])
