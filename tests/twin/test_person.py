import numpy as np
import pytest

from twin import Trial, cohort_trials
from twin.muscles import MUSCLES
from twin.person import person_in
from twin.studies.ageing import GROUPS, group_rows
from twin.traits import TRAITS
from twin.units import motor_units


def person(age_years, seed=3, **options):
    return person_in(Trial(age_years, seed=seed, **options))


def thigh(age_years, seed=3, **options):
    return motor_units(person(age_years, seed, **options), MUSCLES["rectus-femoris"])


def test_an_active_twins_muscle_age_is_their_age_and_sedentary_living_adds_years():
    assert person(61.5).muscle_age_years == 61.5
    added = [person(50, seed, activity="sedentary").muscle_age_years - 50 for seed in range(40)]
    assert min(added) > 4
    assert 11 < np.mean(added) < 16


def test_every_trait_differs_between_people_of_one_age_and_sex():
    people = [person(70, seed, sex="male") for seed in range(80)]
    for name, trait in TRAITS.items():
        spread = np.log([each[name] for each in people]).std()
        assert spread == pytest.approx(np.hypot(trait.spread, trait.daily), rel=0.3), name


def test_another_day_changes_pace_and_contact_but_not_anatomy():
    today, tomorrow = person(50), person(50, visit=1)
    assert today["fat_mm"] == tomorrow["fat_mm"]
    assert today["contact_noise_uv"] != tomorrow["contact_noise_uv"]
    assert 0 < abs(np.log(today["rise_s"] / tomorrow["rise_s"])) < 0.3


def test_the_older_self_keeps_a_subset_of_the_same_units():
    young, old = thigh(25), thigh(75)
    assert set(old.across_mm) < set(young.across_mm)


def test_by_71_units_are_fewer_and_larger_as_published():
    pairs = [(thigh(25, seed), thigh(71, seed)) for seed in range(20)]
    fewer = np.mean([old.fibres.size / young.fibres.size for young, old in pairs])
    larger = np.mean([np.median(old.fibres) / np.median(young.fibres) for young, old in pairs])
    assert fewer == pytest.approx(0.6, abs=0.06)
    assert larger == pytest.approx(1.5, abs=0.25)
    assert all(old.velocity_m_s.mean() < young.velocity_m_s.mean() for young, old in pairs)


def test_in_sarcopenia_units_die_and_the_survivors_fail_to_grow():
    ill = person(70, scenarios=["sarcopenia:24"])
    sarcopenic, equally_old = thigh(70, scenarios=["sarcopenia:24"]), thigh(ill.muscle_age_years)
    assert ill.muscle_age_years > 78
    assert sarcopenic.fibres.size == equally_old.fibres.size < thigh(70).fibres.size
    assert sarcopenic.fibres.mean() < 0.85 * equally_old.fibres.mean()


def test_bed_rest_weakens_without_killing_units_and_training_undoes_it():
    rested, trained = (
        thigh(60, scenarios=s) for s in (["bed-rest:2"], ["bed-rest:2", "training:6"])
    )
    assert rested.fibres.size == thigh(60).fibres.size
    assert rested.strength < 0.9 * thigh(60).strength
    assert trained.strength > thigh(60).strength


@pytest.fixture(scope="module")
def anatomy():
    groups = []
    for number, group in enumerate(GROUPS):
        trials = cohort_trials(120, group.ages_years, 1000 * number, activity=group.activity)
        people = [person_in(trial) for trial in trials]
        groups.append({n: np.array([p[n] for p in people]) for n in ("muscle_mm", "fat_mm")})
    return groups


@pytest.mark.parametrize("name", ["muscle_mm", "fat_mm"])
def test_thickness_matches_the_published_cohort_and_a_wrong_one_would_not(anatomy, name):
    assert {row.verdict for row in group_rows(name, anatomy)} == {"met"}
    doubled = [{name: 2 * group[name]} for group in anatomy]
    assert {row.verdict for row in group_rows(name, doubled)} == {"missed"}
