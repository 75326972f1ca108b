from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from twin.conductor import TISSUES, Conductor
from twin.interference import Interference
from twin.potentials import TENDON_SPREAD_MM, Sites, action_potentials
from twin.units import MotorUnits

SIGMA = TISSUES["conductive-skin"]
BARE = Conductor(SIGMA, fat_mm=0, skin_mm=0, electrode_mm=0.01)
CLOTHED = Conductor(SIGMA, fat_mm=3, skin_mm=1, electrode_mm=4)


def unit(depth_mm=8.0, half_mm=60.0):
    def one(value):
        return np.array([value], dtype=float)

    return MotorUnits(
        physiology=None,
        fibres=one(100),
        diameter_um=one(50),
        velocity_m_s=one(4),
        across_mm=one(0),
        depth_mm=one(depth_mm),
        territory_mm=one(0.05),
        endplate_mm=one(0),
        endplate_spread_mm=one(0),
        tendons_mm=np.full((2, 1), half_mm),
        span_mm=(depth_mm - 0.1, depth_mm + 0.1),
        after_potential=0,
        strength=1,
    )


def heard(units, conductor, along_mm, across_mm=0.0):
    sites = Sites(np.full(len(along_mm), across_mm), np.array(along_mm, dtype=float))
    return action_potentials([units], conductor, sites, 4000)[0].T


def line_source_uv(travelled_mm, along_mm, radial_mm):
    """Transmembrane current under a closed-form anisotropic half-space, summed along the fibre."""
    z = np.arange(-90, 90, 0.1)
    behind = np.maximum(travelled_mm - np.abs(z), 0)
    axial = np.gradient(96 * behind**3 * np.exp(-behind), z) * ndtr(
        (60 - abs(z)) / TENDON_SPREAD_MM
    )
    distance = np.sqrt(radial_mm**2 * SIGMA.along / SIGMA.across + (z - along_mm) ** 2)
    volts = np.gradient(axial, z) / (2 * np.pi * SIGMA.across * distance)
    return 1000 * 1.01 * 100 * np.pi * 0.025**2 * volts.sum() * 0.1


def test_without_fat_and_skin_a_potential_is_that_of_the_closed_form():
    ours = heard(unit(), BARE, [25], across_mm=6)[0]
    travelled = np.arange(ours.size)
    errors = [
        np.linalg.norm(ours - [line_source_uv(mm - delay, 25, 10) for mm in travelled])
        for delay in (11, 11.5, 12)  # the table's lead, and the amplifier's delay
    ]
    assert min(errors) < 0.05 * np.linalg.norm(ours)


def test_potentials_travel_both_ways_from_the_innervation_zone():
    behind, near, far = heard(unit(depth_mm=2), CLOTHED, [-20, 20, 40])
    assert behind == pytest.approx(near, abs=1e-3 * float(np.ptp(near)))
    assert far.argmin() - near.argmin() == pytest.approx(20, abs=1)


def test_beyond_the_tendon_only_the_extinction_is_heard_and_it_does_not_travel():
    near, far = heard(unit(half_mm=40), CLOTHED, [70, 90])
    assert abs(far.argmax() - near.argmax()) <= 1


@pytest.mark.parametrize(
    ("units", "conductor"),
    [
        (unit(depth_mm=8), CLOTHED),
        (unit(depth_mm=2), replace(CLOTHED, fat_mm=9)),
        (unit(depth_mm=2), replace(CLOTHED, electrode_mm=20)),
    ],
    ids=["depth", "fat", "electrode size"],
)
def test_distance_and_large_electrodes_weaken_a_potential(units, conductor):
    close = heard(unit(depth_mm=2), CLOTHED, [25])
    assert np.ptp(heard(units, conductor, [25])) < 0.85 * np.ptp(close)


def test_a_spike_is_played_at_its_own_time_and_speed_across_chunks():
    table = np.sin(np.linspace(0, np.pi, 101)).astype(np.float32)
    interference = Interference(table[None, :, None], rate_hz=1000)
    first = interference.render(np.array([17.25]), np.array([0]), np.array([2.5]), 20)
    rest = interference.render(np.empty(0), np.empty(0, int), np.empty(0), 60)
    expected = np.interp((np.arange(80) - 17.25) * 2.5, np.arange(101), table, left=0, right=0)
    assert np.hstack([first, rest])[0] == pytest.approx(expected, abs=1e-4)
