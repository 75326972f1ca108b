"""The motor units of one muscle: where their fibres lie, and what age has left of them."""

from dataclasses import dataclass

import numpy as np

from scoring.recording import Floats
from twin.muscles import Muscle
from twin.person import Person
from twin.pool import TWITCH_RANGE, Physiology
from twin.randomness import generator

FEWEST_UNITS = 12
# Assumed:
TERRITORIES_MM = (1.5, 4.0)  # the SD of the fibres' positions in the first unit and the last
DIAMETER_RANGE = 0.3  # from the first unit to the last, as a share of the mean
LARGE_UNITS_DIE_FIRST = 0.25
SPROUTING_REACH_MM = 8.0


@dataclass(frozen=True)
class MotorUnits:
    """The living units, in order of recruitment. Each array has one value for each unit.

    Positions are in mm: `across` from the muscle's midline, `depth` below the fat, and
    `endplate` along the fibres from the middle of the innervation zone.
    """

    physiology: Physiology
    fibres: Floats
    diameter_um: Floats
    velocity_m_s: Floats
    across_mm: Floats
    depth_mm: Floats
    territory_mm: Floats
    endplate_mm: Floats
    endplate_spread_mm: Floats
    tendons_mm: Floats  # (2, units): from the endplate forward and backward to the fibres' ends
    span_mm: tuple[float, float]  # the depths of the muscle's upper and lower faces
    after_potential: float  # the area of the slow tail of repolarisation, beside the spike's
    strength: float  # of the whole muscle, as a share of what it had in youth


def motor_units(person: Person, muscle: Muscle) -> MotorUnits:
    rng = generator(person.seed, "units", muscle.name)
    count = round(muscle.units * person["units"])
    rank = np.linspace(0, 1, count)
    born_with = TWITCH_RANGE**rank * rng.lognormal(0, 0.2, count)
    born_with *= muscle.fibres / born_with.sum() * (person["crosstalk"] if muscle.buried else 1)
    place = _places(rng, count)
    young_um = person["fibre_diameter_um"] * (1 + DIAMETER_RANGE * (rank - 0.7))
    young_um *= rng.lognormal(0, 0.04, count)
    endplate = person["endplate_scatter_mm"] * rng.standard_normal(count)
    half_fibre = muscle.half_fibre_mm * person["fibre_length"] * rng.lognormal(0, 0.1, (2, count))

    alive = _survivors(rng, rank, person["surviving_units"])
    fibres = _reinnervate(born_with, alive, place, muscle, person["reinnervation"])
    type_2 = np.clip((rank - 0.45) / 0.35, 0, 1)
    area = (1 - type_2) * person["type_1_area"] + type_2 * person["type_2_area"]
    diameter = (young_um * np.sqrt(area))[alive]
    force = fibres * diameter**2
    growth = fibres / born_with[alive]
    thickness = person["muscle_mm"] * muscle.thickness
    top = person["muscle_mm"] * muscle.buried
    return MotorUnits(
        physiology=_physiology(person, muscle, rank[alive], force),
        fibres=fibres,
        diameter_um=diameter,
        velocity_m_s=(0.95 + 0.05 * diameter) * person["membrane_speed"],  # in Blijham 2006
        across_mm=place[0, alive] * muscle.width_mm * person["muscle_width"] / 2,
        depth_mm=top + (1 + place[1, alive]) * thickness / 2,
        territory_mm=person["territory"] * np.interp(rank[alive], (0, 1), TERRITORIES_MM),
        endplate_mm=endplate[alive],
        endplate_spread_mm=person["endplate_spread_mm"] * growth**0.5,
        tendons_mm=half_fibre[:, alive],
        span_mm=(top, top + thickness),
        after_potential=person["after_potential"],
        strength=person["specific_force"] * float(force.sum() / (born_with @ young_um**2)),
    )


def _places(rng: np.random.Generator, count: int) -> Floats:
    """Points in the unit disc, as (2, count), with units of every size spread all over it."""
    steps = np.array([[0.7548777], [0.5698403]])  # a low-discrepancy sequence
    u, v = (rng.random((2, 1)) + steps * np.arange(count) + 0.2 * rng.random((2, count))) % 1
    return np.array([np.sqrt(u) * np.cos(2 * np.pi * v), np.sqrt(u) * np.sin(2 * np.pi * v)])


def _survivors(rng: np.random.Generator, rank: Floats, share: float) -> np.ndarray:
    """Which units live. They die in a fixed order, so an older self has a subset of them."""
    evenly = (rng.random() + 0.618034 * np.arange(rank.size)) % 1
    frailty = evenly + 0.3 * rng.random(rank.size) + LARGE_UNITS_DIE_FIRST * rank
    return np.asarray(frailty.argsort().argsort() < max(round(share * rank.size), FEWEST_UNITS))


def _reinnervate(
    fibres: Floats, alive: np.ndarray, place: Floats, muscle: Muscle, success: float
) -> Floats:
    """The survivors' fibre counts, after those nearby have adopted a share of the orphans."""
    place_mm = place * muscle.width_mm / 2
    apart = place_mm[:, ~alive, None] - place_mm[:, None, alive]
    claim = np.exp(-np.hypot(*apart) / SPROUTING_REACH_MM) * fibres[alive] ** 0.7
    adopted = fibres[~alive] @ (claim / claim.sum(axis=1, keepdims=True))
    return np.asarray(fibres[alive] + success * adopted)


def _physiology(person: Person, muscle: Muscle, rank: Floats, force: Floats) -> Physiology:
    return Physiology(
        rank,
        force,
        firing_rate=person["firing_rate"],
        contraction_time=person["contraction_time"],
        fatigability=person["fatigability"] * muscle.fatigability,
        recovery_s=person["recovery_s"],
        slowing=person["fatigue_slowing"],
    )
