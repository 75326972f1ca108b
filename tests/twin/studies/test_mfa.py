from dataclasses import replace

import numpy as np
import pytest

from scoring.mfa.examples import Example, Observation
from scoring.result import Mfa
from twin import Trial
from twin.studies import mfa, mfa_cohorts, mfa_rivals
from twin.studies.findings import Context
from twin.studies.mfa_cohorts import Scored
from twin.studies.mfa_rivals import RivalInputs

AGES = np.linspace(25.5, 74.5, 20)


def twins(ages, error=0.0, gap=0.0):
    """Twins whose estimates are `error` too high and too low in turn, within an interval of ±9."""
    cohort = []
    for index, age in enumerate(ages):
        years = age + error * (-1) ** index
        score = Mfa(
            years=years,
            low=years - 9,
            high=years + 9,
            model="",
            montage="",
            caveat="",
            gap_years=gap,
        )
        cohort.append(Scored(age, age, dict.fromkeys(mfa.SET_UPS, score), None))
    return cohort


def rows_of(monkeypatch, changes):
    cohorts = {
        mfa_cohorts.ACTIVE: twins(AGES[:18], 4) + twins(AGES[18:], 14),
        mfa_cohorts.OLD: twins([85] * 4),
        mfa_cohorts.SEDENTARY: twins(AGES, gap=8),
        mfa_cohorts.AGAIN: twins(AGES[:4], 2),
        **dict.fromkeys([mfa_cohorts.SARCOPENIC, mfa_cohorts.BED_REST], twins(AGES)),
        **dict.fromkeys(mfa_cohorts.UNLIKE, twins(AGES[:2])),
    }
    monkeypatch.setattr(mfa_cohorts, "score_cohorts", lambda context: cohorts | changes)
    monkeypatch.setattr(mfa, "contest", lambda people, context: mfa.Section("", ""))
    rows = [row for section in mfa.run(Context(full=True)) for row in section.rows]
    return {row.name.removesuffix(": grid alone"): row for row in rows if "grid alone" in row.name}


def test_the_figures_are_computed_and_judged(monkeypatch):
    rows = rows_of(monkeypatch, {})
    assert rows["Mean error, 25–74"].value == pytest.approx(5)
    assert rows["90 % interval covers"].value == pytest.approx(90)
    assert rows["Test-retest SD"].value == pytest.approx(np.sqrt(2))
    assert {row.verdict for row in rows.values()} == {"met", "reported"}


def test_each_target_can_be_missed(monkeypatch):
    unscored = [replace(t, outcomes=dict.fromkeys(mfa.SET_UPS, "Why.")) for t in twins([70, 70])]
    changes = {
        mfa_cohorts.ACTIVE: twins(AGES[:16], 10) + twins(AGES[16:], 10, gap=-4),
        mfa_cohorts.SEDENTARY: twins(AGES, gap=3),
        mfa_cohorts.BED_REST: twins(AGES) + unscored,
    }
    verdicts = [row.verdict for row in rows_of(monkeypatch, changes).values() if row.published]
    assert verdicts == ["missed"] * 5


def test_a_twin_is_scored_in_every_set_up_and_gives_the_rivals_their_inputs():
    scored = mfa_cohorts.score_twin((Trial(50, seed=3, activity="sedentary"), True))
    assert scored.muscle_age_years > scored.age_years == 50
    assert len({outcome.model for outcome in scored.outcomes.values()}) == 4
    assert {name for name, _ in mfa_rivals.RIVALS} == set(scored.rivals.papers)


@pytest.mark.parametrize(("noise_years", "verdict"), [(0.5, "met"), (100, "missed")])
def test_the_contest_is_won_only_by_the_least_error(monkeypatch, noise_years, verdict):
    monkeypatch.setattr(mfa_rivals, "RIVALS", (mfa_rivals.LEAKY,))
    rng, people = np.random.default_rng(0), []
    for person, age in enumerate(AGES):
        features = dict(zip("ab", rng.normal(age, noise_years, 2), strict=True))
        example = Example(f"{person:02}", "0", age, Observation({1000: features}, 3))
        papers = {"every-channel": rng.normal(age, 3, (3, 2))}
        people.append(RivalInputs(example, rng.normal(size=2), papers))
    section = mfa_rivals.contest(people, Context(workers=1))
    assert section.rows[0].verdict == verdict
    assert len(section.tables[0].rows) == 4
    assert section.plots[0].png.startswith(b"\x89PNG")
