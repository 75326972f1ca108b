from dataclasses import replace

import numpy as np
import pytest

from twin.drive import STEP_S, TICKS, Drive, Irregularity
from twin.firing import Discharges, synchronise
from twin.pool import Physiology, Pool
from twin.studies.endurance import reference_hold


@pytest.mark.parametrize(("load", "published_s"), [(0.2, 511), (0.5, 95.5), (0.8, 14.8)])
def test_the_reference_pool_endures_as_published_while_tracking_its_force(load, published_s):
    endurance_s, force, _ = reference_hold(load)
    assert endurance_s == pytest.approx(published_s, rel=0.03)
    assert force[4:-1] == pytest.approx(load, rel=0.03)


def test_a_maximal_drive_leaves_the_published_force():
    pool, left = Pool(Physiology.reference()), []
    for _ in range(1201):
        forces, excitations = pool.force_curve()
        left.append(forces[-1])
        pool.work(pool.rates_hz(excitations[-1:]), 0.1)
    after = [left[10 * seconds] for seconds in (10, 30, 60, 120)]
    assert after == pytest.approx([0.850, 0.672, 0.532, 0.281], abs=0.005)


@pytest.mark.parametrize(("excitation", "active"), [(0.278, 90), (0.53, 109), (0.747, 120)])
def test_units_are_recruited_in_order_as_published(excitation, active):
    before_rounding = np.array([67 * (excitation + 0.0005)])
    firing = Pool(Physiology.reference()).rates_hz(before_rounding)[0] > 0
    assert firing.sum() == active
    assert firing[:active].all()


def test_fatigue_slows_conduction_and_rest_restores_it():
    physiology = replace(Physiology.reference(), recovery_s=20.0, slowing=0.2)
    drive = Drive(physiology, Irregularity(), np.random.default_rng(0))
    tired = [drive.step(np.full(TICKS, 0.6)) for _ in range(80)][-1]
    rested = [drive.step(np.zeros(TICKS)) for _ in range(200)][-1]
    assert tired.reserve < 0.75
    assert tired.speed.max() < 0.92
    assert rested.reserve > 0.99
    assert rested.speed.min() > 0.99


def test_a_strong_hold_slows_conduction_more_than_the_same_work_with_pauses():
    def speed_after(efforts):
        physiology = replace(Physiology.reference(), slowing=0.2)
        drive = Drive(physiology, Irregularity(), np.random.default_rng(0))
        return [drive.step(np.full(TICKS, effort)) for effort in efforts][-1].speed.mean()

    assert speed_after([0.7] * 50) < speed_after(([0] + [0.7] * 10) * 5) - 0.06


def test_feedback_corrects_a_drive_that_starts_off_target():
    drive = Drive(Physiology.reference(), Irregularity(), np.random.default_rng(0))
    drive._correction = 0.75
    forces = [drive.step(np.full(TICKS, 0.3)).force.mean() for _ in range(16)]
    assert forces[1] < 0.25
    assert forces[-1] == pytest.approx(0.3, rel=0.01)


def test_discharges_keep_their_rate_and_variability_across_steps():
    discharges, trains = Discharges(2, 0.2, np.random.default_rng(1)), ([], [])
    for step in range(400):
        times_s, unit = discharges.fire(np.tile([8.0, 30.0], (TICKS, 1)), STEP_S / TICKS)
        for number, train in enumerate(trains):
            train.extend(step * STEP_S + times_s[unit == number])
    for rate_hz, train in zip((8, 30), trains, strict=True):
        intervals = np.diff(train)
        assert 1 / intervals.mean() == pytest.approx(rate_hz, rel=0.02)
        assert intervals.std() / intervals.mean() == pytest.approx(0.2, abs=0.015)


def test_synchronisation_bunches_spikes_without_adding_any():
    rng = np.random.default_rng(2)
    times_s, unit = rng.uniform(0, 10, 30_000), rng.integers(200, size=30_000)
    moved = synchronise(times_s, unit, 0.3, 10, rng)
    before, after = (np.histogram(t, 2000, (0, 10))[0] for t in (times_s, moved))
    assert after.sum() == before.sum()
    assert after.var() > 2 * before.var()
    assert np.abs(moved - times_s).max() < 0.02
