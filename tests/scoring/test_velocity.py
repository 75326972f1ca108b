import numpy as np
import pytest

import twin
from scoring.examination import examine
from scoring.grid import Grid
from scoring.recording import Recording
from scoring.velocity import conduction_velocity
from tests.support.bursts import at_20_db, coloured

GRID = Grid.parse("13x3@8")


def travelling(speed_m_s, zone_row, standing=0.0):
    """Potentials that leave `zone_row` both ways, over a part that does not travel."""
    hz = np.fft.rfftfreq(8192, 1 / 2048)
    delays_s = np.abs(np.array(GRID.positions)[:, :1] - zone_row) * 0.008 / speed_m_s
    wave = np.fft.rfft(coloured(8192, 2048)) * np.exp(-2j * np.pi * hz * delays_s)
    noise = np.random.default_rng(1).normal(0, 0.02, (GRID.channels, 8192))
    emg = 100 * (np.fft.irfft(wave) + standing * coloured(8192, 2048, seed=2) + noise)
    return conduction_velocity(examine(Recording(emg, 2048, grid=GRID), "sustained"))


@pytest.mark.parametrize("speed_m_s", [2.6, 4, 5.3])
@pytest.mark.parametrize("zone_row", [-5, 20])
def test_the_speed_is_found_in_either_direction(speed_m_s, zone_row):
    velocity = travelling(speed_m_s, zone_row, standing=1)
    assert velocity.m_s == pytest.approx(speed_m_s, rel=0.02)
    assert velocity.innervation_row is None


@pytest.mark.parametrize("zone_row", [4, 6.4])
def test_the_innervation_zone_is_found_and_left_out(zone_row):
    velocity = travelling(4, zone_row)
    assert velocity.m_s == pytest.approx(4, rel=0.02)
    assert velocity.innervation_row == pytest.approx(zone_row, abs=1)


def test_potentials_that_do_not_travel_give_no_speed():
    assert "along the muscle's fibres" in travelling(1e9, 0)


def test_the_speed_at_20_db_is_within_10_pct_of_the_twins():
    errors = []
    for seed, age in enumerate((25, 35, 45, 55, 65, 75, 85)):
        simulation = twin.simulate(age, "sit-to-stand", seed)
        velocity = conduction_velocity(examine(at_20_db(simulation.recording), "sit-to-stand"))
        if not isinstance(velocity, str):
            errors.append(abs(velocity.m_s / simulation.truth.conduction_velocity_m_s - 1))
    assert len(errors) >= 4
    assert np.median(errors) <= 0.1
